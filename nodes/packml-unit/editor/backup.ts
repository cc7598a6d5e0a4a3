import { MAX_BACKUP_BYTES, type BackupSummary } from "../../../lib/hmi/backup-summary";
import { english } from "../../../lib/packml/messages/say";
import { NO_TIME_LIMIT, adminDownload, adminRequest } from "../../shared/editor/admin-request";
import { button } from "../../shared/editor/button";

const AS_NEW = "As a new machine";

function describe(summary: BackupSummary): JQuery[] {
  const { unit, time, products, product, processed, logEntries, historyBytes } = summary;
  const rows = {
    Unit: unit.name + (summary.isOfOtherUnit ? " (not this unit: it has another id)" : ""),
    Saved: new Date(time).toLocaleString(),
    Products: `${products}${product === null ? "" : `, with ${product} selected`}`,
    Count: String(processed),
    Users:
      summary.users === null
        ? "none, so this machine keeps its own"
        : `${summary.users}, who replace this machine's`,
    Log: `${logEntries} ${logEntries === 1 ? "entry" : "entries"}`,
    History: historyBytes > 0 ? `${Math.ceil(historyBytes / 1e5) / 10} MB` : "none",
    Texts: summary.hasTexts ? "catalogue.csv, which replaces that of all panels" : "none",
    ...(summary.lacking.length > 0 && {
      "No values for": `${summary.lacking.join(", ")}. Check them before you start`,
    }),
  };
  return [
    $("<table>").append(
      Object.entries(rows).map(([name, text]) =>
        $("<tr>").append($("<th>").text(name), $("<td>").text(text)),
      ),
    ),
    $("<p>").text(
      `A restore acts at once, with no deploy, and keeps a copy of what it replaces. "${AS_NEW}" replaces only the products, users and texts.`,
    ),
  ];
}

/** The keys that back up and restore the deployed unit. */
export function showBackupKeys(root: JQuery, unitId: string): void {
  const path = `packml-editor/units/${encodeURIComponent(unitId)}`;
  const report = $("<div>", { id: "packml-unit-backup-report" });
  const note = $("<div>", { id: "packml-unit-backup-note", role: "status" });
  const picker = $<HTMLInputElement>("<input>", { type: "file", accept: ".gz" }).hide();

  function run(job: () => Promise<string>): void {
    root.find("button").prop("disabled", true);
    note.removeClass("failed").text("Please wait…");
    void job()
      .then(
        (text) => note.text(text),
        (thrown: unknown) => note.addClass("failed").text((thrown as Error).message),
      )
      .then(() => root.find("button").prop("disabled", false));
  }

  const save = (route: string) => (): void =>
    run(async () => `Saved ${await adminDownload(`${path}/${route}`)}`);

  async function open(file: File): Promise<string> {
    report.empty();
    if (file.size > MAX_BACKUP_BYTES) throw new Error(english("backupTooLarge"));
    const summary = await adminRequest<BackupSummary>(`${path}/backup-upload`, file);
    const restore = (as: "same" | "new") => (): void =>
      run(async () => {
        await adminRequest(`${path}/backup-restore`, { ticket: summary.ticket, as }, NO_TIME_LIMIT);
        report.empty();
        return as === "same" ? "Restored." : "The products, users and texts are restored.";
      });
    report.append(
      describe(summary),
      button("undo", "Restore everything", restore("same")),
      button("clone", AS_NEW, restore("new")),
    );
    return "";
  }

  picker.on("change", ({ target }) => {
    const file = target.files?.[0];
    target.value = "";
    if (file) run(() => open(file));
  });
  root.append(
    button("download", "Save a backup", save("backup.tar.gz")),
    button("upload", "Open a backup…", () => picker.trigger("click")),
    button("history", "Save the replaced data", save("replaced.tar.gz")).attr(
      "title",
      "A backup of what the last restore replaced",
    ),
    button("life-ring", "Save a support file", save("support.html")).attr(
      "title",
      "Versions, settings, the log and the last stops, with no password",
    ),
    picker,
    report,
    note,
  );
}
