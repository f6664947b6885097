#!/usr/bin/env node
require("./load.cjs").bundle.vexPcntl(process.argv);
