import * as vscode from "vscode";
import { isAnalysed } from "./server.ts";
import { describe, type Status } from "./status.ts";

/** The item in the status bar, shown while a C file is the active one. */
export class StatusItem implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem("status", vscode.StatusBarAlignment.Left);
  private readonly listeners: vscode.Disposable[];
  private status: Status = { state: "starting", message: "", files: [] };

  constructor() {
    this.item.name = "Fencepost";
    const render = (): void => {
      this.render();
    };
    // A change of a document's language arrives as an open.
    this.listeners = [vscode.window.onDidChangeActiveTextEditor(render), vscode.workspace.onDidOpenTextDocument(render)];
  }

  update(status: Status): void {
    this.status = status;
    this.render();
  }

  dispose(): void {
    vscode.Disposable.from(this.item, ...this.listeners).dispose();
  }

  private render(): void {
    const document = vscode.window.activeTextEditor?.document;
    if (!document || !isAnalysed(document)) {
      this.item.hide();
      return;
    }
    const file = this.status.files.find(({ uri }) => vscode.Uri.parse(uri).fsPath === document.uri.fsPath);
    const { text, details, alarm, command } = describe(this.status, file);
    this.item.text = text;
    this.item.tooltip = tooltip(details);
    this.item.command = command;
    this.item.backgroundColor = alarm && new vscode.ThemeColor(`statusBarItem.${alarm}Background`);
    this.item.show();
  }
}

function tooltip(details: string[]): vscode.MarkdownString {
  const markdown = new vscode.MarkdownString();
  for (const paragraph of details) {
    // A compile error quotes the user's source, which must stay text.
    markdown.appendText(paragraph).appendMarkdown("\n\n");
  }
  markdown.isTrusted = { enabledCommands: ["fencepost.showLog", "fencepost.restart"] };
  return markdown.appendMarkdown("[Show log](command:fencepost.showLog) · [Restart](command:fencepost.restart)");
}
