// Loaded into the language server by the editor benchmark, which asks it how much CPU time it has used.
process.on('message', () => process.send(process.cpuUsage()));
