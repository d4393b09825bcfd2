// Prints the validator's errors and warnings for each .glb below a folder. An error, or no such file, is a failure.
const fs = require("node:fs");
const path = require("node:path");
const validator = require("gltf-validator");

const WARNING = 1;

async function findings(file) {
    try {
        const report = await validator.validateBytes(new Uint8Array(fs.readFileSync(file)), { format: "glb" });
        return report.issues.messages.filter((message) => message.severity <= WARNING);
    } catch (error) {
        return [{ severity: 0, message: String(error) }];
    }
}

async function main(folder) {
    const names = fs.readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(".glb"));
    const totals = { error: 0, warning: 0 };
    for (const name of names.sort()) {
        for (const { severity, pointer = "", message } of await findings(path.join(folder, name))) {
            const level = severity === WARNING ? "warning" : "error";
            totals[level] += 1;
            console.log(`${name}${pointer}: ${level}: ${message}`);
        }
    }
    console.log(`${names.length} .glb files: ${totals.error} errors, ${totals.warning} warnings`);
    process.exitCode = names.length > 0 && totals.error === 0 ? 0 : 1;
}

main(process.argv[2]);
