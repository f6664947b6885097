require("./load.cjs").bundle.sweepTask(process.argv);
