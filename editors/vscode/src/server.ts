import { execFile } from "node:child_process";
import { homedir } from "node:os";
import path from "node:path";
import { createInterface } from "node:readline";
import type { Readable } from "node:stream";
import * as vscode from "vscode";
import {
  DidChangeConfigurationNotification,
  DidChangeWatchedFilesNotification,
  FileChangeType,
  type FileEvent,
  type InitializeParams,
  LanguageClient,
  RevealOutputChannelOn,
  State,
} from "vscode-languageclient/node";
import type { Status } from "./status.ts";

// VS Code calls every .h file C++.
const documentSelector = [
  { scheme: "file", language: "c" },
  { scheme: "file", language: "cpp", pattern: "**/*.h" },
];

export function isAnalysed(document: vscode.TextDocument): boolean {
  return vscode.languages.match(documentSelector, document) > 0;
}

function settings(): vscode.WorkspaceConfiguration {
  return vscode.workspace.getConfiguration("fencepost");
}

/** Reads a setting that names a file, with a leading ~ expanded as the server does. */
function pathSetting(name: "path" | "clang" | "buildDir"): string {
  return settings().get<string>(name, "").replace(/^~(?=$|[\\/])/, homedir);
}

function copyToLog(input: Readable, log: vscode.LogOutputChannel): void {
  createInterface({ input }).on("line", (line) => {
    log.info(line);
  });
}

class Client extends LanguageClient {
  protected override fillInitializeParams(params: InitializeParams): void {
    super.fillInitializeParams(params);
    params.capabilities.experimental = { fencepostStatus: true, fencepostSave: true };
  }
}

/** Owns the `fencepost serve` process. */
export class Server {
  private readonly home: string;
  private readonly log: vscode.LogOutputChannel;
  private readonly report: (status: Status) => void;
  private client: LanguageClient | undefined;
  /** Starts and stops wait for each other, so that two quick restarts leave one process. */
  private queue = Promise.resolve();

  /** `home` is the extension's folder. Processes run there, where a bare name cannot find a workspace's file. */
  constructor(home: string, log: vscode.LogOutputChannel, report: (status: Status) => void) {
    this.home = home;
    this.log = log;
    this.report = report;
  }

  /** Stops the server if it runs, then starts it if the workspace is trusted. */
  restart(): Promise<void> {
    void this.stop();
    this.queue = this.queue.then(() => this.start());
    return this.queue;
  }

  stop(): Promise<void> {
    this.queue = this.queue.then(async () => {
      const client = this.client;
      this.client = undefined;
      if (client?.needsStop()) {
        await client.dispose().catch((error: unknown) => {
          this.log.warn(`The server did not stop in order: ${String(error)}`);
        });
      }
    });
    return this.queue;
  }

  async sendSettings(): Promise<void> {
    await this.queue;
    if (this.client?.isRunning()) {
      await this.client.sendNotification(DidChangeConfigurationNotification.type, { settings: settings() });
    }
  }

  /** Tells of a file that was saved, since one outside the workspace is not watched. */
  async saved(uri: vscode.Uri): Promise<void> {
    if (this.client?.isRunning()) {
      const changes: FileEvent[] = [{ uri: uri.toString(), type: FileChangeType.Changed }];
      await this.client.sendNotification(DidChangeWatchedFilesNotification.type, { changes });
    }
  }

  /** Writes the report of `fencepost doctor` to the log. */
  doctor(file: string | undefined): void {
    if (!vscode.workspace.isTrusted) {
      return;
    }
    const root = vscode.workspace.workspaceFolders?.[0]?.uri.fsPath ?? this.home;
    const clang = pathSetting("clang");
    const buildDir = pathSetting("buildDir");
    const args = [
      "doctor",
      ...(clang ? ["--clang", clang] : []),
      ...(buildDir ? ["-p", path.resolve(root, buildDir)] : []),
      file ?? root,
      "--",
      ...settings().get<string[]>("flags", []),
    ];
    const command = this.executable();
    // Paths in the flags start from the root.
    execFile(command, args, { cwd: path.isAbsolute(command) ? root : this.home }, (error, stdout, stderr) => {
      this.log.info(`fencepost ${args.join(" ")}\n${stdout + stderr || String(error?.message)}`);
    });
  }

  private executable(): string {
    const bundled = path.join(this.home, "server", process.platform === "win32" ? "fencepost.exe" : "fencepost");
    // The setting has machine scope, so VS Code ignores a workspace's value.
    return pathSetting("path") || bundled;
  }

  private async start(): Promise<void> {
    if (!vscode.workspace.isTrusted) {
      this.announce("untrusted");
      return;
    }
    const command = this.executable();
    const client = new Client(
      "fencepost",
      "Fencepost",
      { command, args: ["serve"], options: { cwd: this.home } },
      {
        documentSelector,
        initializationOptions: settings,
        outputChannel: this.log,
        revealOutputChannelOn: RevealOutputChannelOn.Never,
        stdioOptions: { stdout: copyToLog, stderr: copyToLog },
      },
    );
    this.client = client;
    client.onNotification("fencepost/status", this.report);
    // The client starts a crashed server again by itself, a few times.
    client.onDidChangeState(({ newState }) => {
      if (this.client !== client) {
        return;
      }
      if (newState === State.Starting) {
        this.announce("starting");
      } else if (newState === State.Stopped) {
        this.announce("stopped", "The server has stopped. Its log may say why.");
      }
    });
    this.log.info(`Starting ${command}`);
    try {
      await client.start();
    } catch (error) {
      this.announce("stopped", `Cannot start ${command}: check the setting fencepost.path. ${String(error)}`);
    }
  }

  private announce(state: Status["state"], message = ""): void {
    this.report({ state, message, files: [] });
  }
}
