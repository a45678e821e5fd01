// Starts `cspl lsp`, and starts it again when its setting changes.

const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;
let output;
let restarting = Promise.resolve(); // restarts take turns, so that no server is left behind

async function start() {
  const command = vscode.workspace.getConfiguration("cspl").get("path") || "cspl";
  const options = { documentSelector: [{ language: "cspl" }], outputChannel: output };
  client = new LanguageClient("cspl", "cspl", { command, args: ["lsp"] }, options);
  try {
    await client.start();
  } catch {
    vscode.window.showErrorMessage(
      `"${command} lsp" did not start. Install cspl with its extra "lsp", or give its full path in the setting cspl.path.`,
    );
  }
}

async function stop() {
  if (client?.isRunning()) {
    await client.stop().catch((error) => output.appendLine(String(error)));
  }
}

function restart() {
  restarting = restarting.then(stop).then(start);
  return restarting;
}

function activate(context) {
  output = vscode.window.createOutputChannel("cspl");
  context.subscriptions.push(
    output,
    vscode.commands.registerCommand("cspl.restart", restart),
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("cspl.path") && restart()),
  );
  return restart();
}

module.exports = { activate, deactivate: stop };
