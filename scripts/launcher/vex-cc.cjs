#!/usr/bin/env node
require("./load.cjs").bundle.vexCc(process.argv);
