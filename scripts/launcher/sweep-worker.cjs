module.exports = require("./load.cjs").bundle.sweepWorker;
