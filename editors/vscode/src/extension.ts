import * as vscode from "vscode";
import { isAnalysed, Server } from "./server.ts";
import { StatusItem } from "./statusItem.ts";

let server: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const log = vscode.window.createOutputChannel("Fencepost", { log: true });
  const item = new StatusItem();
  const current = new Server(context.extensionPath, log, (status) => {
    item.update(status);
  });
  server = current;

  // C++ activates the extension too, for its .h files: a project without any needs no server.
  let wanted = false;
  const restart = (): Promise<void> => {
    wanted = true;
    return current.restart();
  };
  const startFor = (document: vscode.TextDocument): void => {
    if (!wanted && isAnalysed(document)) {
      void restart();
    }
  };

  context.subscriptions.push(
    log,
    item,
    vscode.commands.registerCommand("fencepost.restart", restart),
    vscode.commands.registerCommand("fencepost.showLog", () => {
      log.show(true);
    }),
    vscode.commands.registerCommand("fencepost.doctor", () => {
      const document = vscode.window.activeTextEditor?.document;
      current.doctor(document && isAnalysed(document) ? document.uri.fsPath : undefined);
      log.show(true);
    }),
    // The server's actions run it after an edit of the configuration, which has an effect only on disk.
    vscode.commands.registerCommand("fencepost.save", async (uri: string) => {
      const document = await vscode.workspace.openTextDocument(vscode.Uri.parse(uri));
      await document.save();
      await current.saved(document.uri);
    }),
    vscode.workspace.onDidOpenTextDocument(startFor),
    vscode.workspace.onDidGrantWorkspaceTrust(() => wanted && restart()),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (wanted && change.affectsConfiguration("fencepost.path")) {
        await restart();
      } else if (change.affectsConfiguration("fencepost")) {
        await current.sendSettings();
      }
    }),
  );
  vscode.workspace.textDocuments.forEach(startFor);
}

export async function deactivate(): Promise<void> {
  await server?.stop();
}
