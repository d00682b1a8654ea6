// What the status item says. Nothing here needs VS Code, so it is tested on its own.

/** One open file in the server's `fencepost/status` notification. */
export interface FileStatus {
  uri: string;
  state: "running" | "ok" | "stale" | "failed";
  message: string;
  errors: number;
  warnings: number;
  hints: number;
  accesses: number;
  proved: number;
  /** An older server sends neither of these. */
  byContract?: number;
  open?: number;
}

/** The server's `fencepost/status` notification, or a state of the extension while no server speaks. */
export interface Status {
  state: "idle" | "running" | "indexing" | "noClang" | "untrusted" | "starting" | "stopped";
  message: string;
  files: FileStatus[];
}

export interface Appearance {
  text: string;
  /** The tooltip's paragraphs, as plain text. */
  details: string[];
  alarm?: "warning" | "error";
  /** The command that a click runs. */
  command: string;
}

const showLog = "fencepost.showLog";
const doctor = "fencepost.doctor";
const showProblems = "workbench.actions.view.problems";

/** Describes the server and, where the server is well, the file in the active editor. */
export function describe(status: Status, file: FileStatus | undefined): Appearance {
  switch (status.state) {
    case "untrusted":
      return {
        text: "$(shield) Fencepost: off",
        details: ["Fencepost runs clang on your files, so it starts only in a trusted workspace."],
        command: "workbench.trust.manage",
      };
    case "starting":
      return { text: "$(sync~spin) Fencepost", details: ["Starting."], command: showLog };
    case "stopped":
      return { text: "$(error) Fencepost: stopped", details: [status.message], alarm: "error", command: showLog };
    case "noClang":
      return { text: "$(error) Fencepost: no clang", details: [status.message], alarm: "error", command: doctor };
    case "indexing": {
      const appearance = describeFile(file);
      const details = [...appearance.details, status.message || "Indexing the project."];
      return { ...appearance, text: `${appearance.text} (indexing)`, details };
    }
    case "idle":
    case "running":
      return describeFile(file);
  }
}

function describeFile(file: FileStatus | undefined): Appearance {
  switch (file?.state) {
    case undefined:
      return { text: "Fencepost", details: ["This file has not been analysed."], command: showLog };
    case "running":
      return { text: "$(sync~spin) Fencepost", details: ["Analysing this file."], command: showLog };
    case "failed":
      return {
        text: "$(error) Fencepost: not analysed",
        details: [file.message],
        alarm: "warning",
        command: doctor,
      };
    case "stale":
      return {
        text: "$(history) Fencepost: stale",
        details: ["These results are from the last time that the file compiled.", file.message],
        alarm: "warning",
        command: showLog,
      };
    case "ok":
      return describeCounts(file);
  }
}

function describeCounts(file: FileStatus): Appearance {
  const { errors, warnings, hints, accesses, proved, byContract = 0, open = accesses - proved } = file;
  const shares = [`${proved}/${accesses} proved`, byContract > 0 ? `${byContract} by contract` : "", open > 0 ? `${open} open` : ""];
  const parts = [
    errors + warnings === 0 ? "$(check) Fencepost" : "Fencepost",
    errors > 0 ? `$(error) ${errors}` : "",
    warnings > 0 ? `$(warning) ${warnings}` : "",
    accesses > 0 ? `· ${shares.filter(Boolean).join(", ")}` : "",
  ];
  return {
    text: parts.filter(Boolean).join(" "),
    details: [
      `${count(errors, "error")}, ${count(warnings, "warning")} and ${count(hints, "hint")} in this file.`,
      `Accesses proved in bounds: ${proved} of ${accesses}. In bounds by contract: ${byContract}. Open: ${open}.`,
    ],
    command: showProblems,
  };
}

function count(n: number, noun: string): string {
  return `${n} ${noun}${n === 1 ? "" : "s"}`;
}
