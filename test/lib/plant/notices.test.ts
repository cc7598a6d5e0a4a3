import { copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { BUILT_IN_ALARMS } from "../../../lib/packml";
import { Notifier } from "../../../lib/plant/notices/notifier";
import { downNotice, inWords } from "../../../lib/plant/notices/texts";
import { Told } from "../../../lib/plant/told";
import { THREE_SHIFTS, at, rig, tempFile } from "../history/rig";

const FIXTURE = join(__dirname, "../../fixtures/plant-format-1.json");
const REASONS = [
  { id: 10_001, name: "Cleaning", class: "plannedDown" },
  { id: 10_002, name: "No film" },
];

function gateway({
  start = "2026-06-01T06:00",
  file = undefined as string | undefined,
  path = undefined as string | undefined,
  hasHistory = true,
} = {}) {
  const machine = rig({ shifts: THREE_SHIFTS, reasons: REASONS }, { start, path });
  const { unit, clock, history, warnings } = machine;
  const told = new Told(unit, file, (message) => warnings.push(message));
  const asked = { history: hasHistory ? (history as any) : undefined };
  const notifier = new Notifier(unit, told, () => asked.history, expect.unreachable);
  const notices: any[] = [];
  const sender = () => ({ place: "Site/Line 1/Filler", panel: "http://127.0.0.1:1880/filler/" });
  const attach = () => notifier.attach({ downAfter: 300, sender, send: (notice) => notices.push(notice) });
  async function wait(minutes: number) {
    for (let step = 0; step < minutes * 6; step++) {
      clock.advance(10_000);
      await new Promise((resolve) => setImmediate(resolve));
    }
    await told.change();
  }
  function hold() {
    unit.alarms.raise("jam", { id: 1, message: "Jam", category: 0, reaction: "Hold" });
    machine.command("StateComplete");
  }
  function unhold() {
    unit.alarms.clear("jam", 1);
    machine.command("Unhold");
  }
  const kinds = () => notices.map(({ kind }) => kind);
  return { ...machine, told, asked, notices, kinds, attach, detach: attach(), wait, hold, unhold };
}

describe("down and up", () => {
  it("go once for a long stop, and not for a short one", async () => {
    const { command, hold, unhold, wait, notices } = gateway();
    command("Reset", "Start");
    for (const minutes of [4, 4, 12]) {
      hold();
      await wait(minutes);
      unhold();
    }
    await wait(1);
    expect(notices.map(({ text }) => text)).toEqual([
      "Filler (Site / Line 1) has been down for 5 min\nReason: Jam\nState: Held\nPanel: http://127.0.0.1:1880/filler/",
      "Filler (Site / Line 1) runs again after 12 min\nThe reason was: Jam\nPanel: http://127.0.0.1:1880/filler/",
    ]);
    expect(notices[1]).toMatchObject({ kind: "up", since: at("2026-06-01T06:08"), seconds: 720 });
  });

  it("take no Execute for a run that a held Hold ends at once", async () => {
    const { unit, command, hold, wait, kinds } = gateway();
    await wait(6);
    command("Reset");
    void unit.send("Start");
    hold();
    await wait(1);
    expect([unit.status.previousState, unit.standsFor, kinds()]).toEqual(["Holding", 420_000, ["down"]]);
  });

  it("count no time of a break", async () => {
    const { command, hold, wait, kinds } = gateway({ start: "2026-06-01T09:58" });
    command("Reset", "Start");
    hold();
    await wait(34);
    expect(kinds()).toEqual([]);
    await wait(2);
    expect(kinds()).toEqual(["down"]);
  });

  it.each([
    [10_001, []],
    [10_002, ["No film"]],
  ])("follow the operator's reason %i", async (reason, reasons) => {
    const { command, hold, wait, history, notices } = gateway();
    command("Reset", "Start");
    await wait(1);
    hold();
    await wait(1);
    await history.edit({ stop: at("2026-06-01T06:01"), reason });
    await wait(6);
    expect(notices.map((notice) => notice.reason)).toEqual(reasons);
  });

  it("need no history, and then spare only Maintenance", async () => {
    const { command, wait, kinds } = gateway({ hasHistory: false });
    command({ mode: 2 });
    await wait(10);
    expect(kinds()).toEqual([]);
    command({ mode: 1 });
    await wait(6);
    expect(kinds()).toEqual(["down"]);
  });

  it("do not wait for a history that hangs", async () => {
    const { asked, wait, kinds } = gateway();
    asked.history = { ask: () => new Promise(() => undefined) };
    await wait(6);
    expect(kinds()).toEqual(["down"]);
  });

  it("take a lost PLC for down, though the unit says Execute", async () => {
    const { unit, command, wait, notices } = gateway();
    const id = BUILT_IN_ALARMS.plcLinkLost;
    command("Reset", "Start");
    unit.alarms.raise("link", { id, message: "Lost", category: 0, reaction: "none" });
    await wait(6);
    unit.alarms.clear("link", id);
    await wait(1);
    expect(notices.map(({ text }) => text.split("\n")[0])).toEqual([
      "Filler (Site / Line 1) has been out of reach for 5 min",
      expect.stringContaining("runs again"),
    ]);
  });

  it("keep counting through a deploy, and hold an up that falls into one", async () => {
    const { command, hold, unhold, wait, kinds, attach, detach } = gateway();
    command("Reset", "Start");
    hold();
    await wait(3);
    detach();
    const detachAgain = attach();
    await wait(3);
    detachAgain();
    unhold();
    hold();
    await wait(1);
    expect(kinds()).toEqual(["down"]);
    attach();
    expect(kinds()).toEqual(["down", "up"]);
  });

  it("go once over restarts", async () => {
    const file = tempFile();
    const kindsOf = async (start: string, runs: boolean) => {
      const { command, wait, notices } = gateway({ start: `2026-06-01T${start}`, file });
      if (runs) command("Reset", "Start");
      await wait(6);
      return notices.map(({ kind, seconds }) => [kind, seconds]);
    };
    expect(await kindsOf("06:00", false)).toEqual([["down", 300]]);
    expect(await kindsOf("06:30", false)).toEqual([]);
    expect(await kindsOf("07:00", true)).toEqual([["up", 3600]]);
    expect(await kindsOf("07:30", true)).toEqual([]);
  });

  it("go even if the file cannot be written", async () => {
    const { command, wait, kinds, warnings } = gateway({ file: join(FIXTURE, "below-a-file.json") });
    await wait(6);
    command("Reset", "Start");
    await wait(1);
    expect([kinds(), warnings]).toEqual([["down", "up"], [expect.stringContaining("Cannot save")]]);
  });
});

describe("a shift's notice", () => {
  it("has its figures and what cost most, once", async () => {
    const { command, count, hold, unhold, wait, notices } = gateway({ start: "2026-06-01T13:50" });
    command("Reset", "Start");
    count(400, 40);
    hold();
    await wait(2);
    unhold();
    await wait(12);
    expect(notices).toMatchObject([{ kind: "shift", shift: { name: "Early", good: 360, plannedTime: 600 } }]);
    expect(notices[0].text.split("\n")).toEqual([
      "Filler (Site / Line 1) has ended a shift (Early, 2026-06-01): 360 good, OEE 60.0%",
      "Ran for 8 min of 10 min planned",
      "No data for 7 h 50 min",
      "Availability 80.0%, Performance 83.3%, Quality 90.0%",
      "Defective: 40",
      "Most time was lost to:",
      "- Jam: 2 min",
      "Panel: http://127.0.0.1:1880/filler/",
    ]);
  });

  it("goes late for a shift that ended while the gateway was off, and not again", async () => {
    const [file, path] = [tempFile(), tempFile()];
    const shiftsOf = async (start: string) => {
      const { command, wait, notices, history } = gateway({ start: `2026-06-0${start}`, file, path });
      command("Reset", "Start");
      await wait(2);
      await history.close();
      return notices.map(({ shift }) => shift.name);
    };
    expect(await shiftsOf("1T13:00")).toEqual([]);
    expect(await shiftsOf("1T23:00")).toEqual(["Early"]);
    expect(await shiftsOf("1T23:30")).toEqual([]);
    expect(await shiftsOf("9T12:00")).toEqual([]);
  });
});

describe("the notes of what was told", () => {
  it("opens format 1, and writes it the same", async () => {
    const file = tempFile();
    copyFileSync(FIXTURE, file);
    const told = new Told(rig({}, { unit: { name: "Filler" } }).unit, file, expect.unreachable);
    expect(told.state.down).toEqual({ since: at("2026-01-01T00:00"), reason: "Jam" });
    await told.change();
    expect(readFileSync(file, "utf8")).toBe(readFileSync(FIXTURE, "utf8"));
    told.moveTo("Site/Filler");
    expect(told.state.formerPlaces).toEqual(["Site/Line 1/Filler"]);
    await told.change();
  });
});

describe("a notice's text", () => {
  it("keeps a user's words from becoming markup or another line", () => {
    const stop = { since: 0, seconds: 300, reason: "<b>Hot</b>\n<!here> T < 5" };
    expect(downNotice({ place: "Oven", panel: null }, stop, "Held").text).toBe(
      "Oven has been down for 5 min\nReason: < b>Hot< /b> < !here> T < 5\nState: Held",
    );
    expect([45, 3600, 3900, 183_600].map(inWords)).toEqual(["45 s", "1 h", "1 h 5 min", "2 d 3 h"]);
  });
});
