import { describe, expect, it } from "vitest";
import { GATHER_MS } from "../../../lib/hmi/feed/feed";
import { Guests } from "../../../lib/hmi/guests/guests";
import { Download, type Routes } from "../../../lib/hmi/http/route";
import { Login } from "../../../lib/hmi/login";
import { BEAT_HEADER, BEAT_MS } from "../../../lib/hmi/protocol";
import { logInAt, post, servePanel, simulatedUnit, watch } from "./rig";

const STALE = { [BEAT_HEADER]: "another run:0" };

async function guardedPanel(options = {}) {
  const { unit, clock } = simulatedUnit({ initialMode: 1 });
  const login = new Login("op", clock, "boss");
  const given: unknown[] = [];
  const routes: Routes = {
    limit: { method: "POST", level: "supervisor", handle: ({ body }) => void given.push(body) },
    jog: {
      method: "POST",
      letsGo: ({ value }) => value === false,
      handle: ({ body }) => void given.push(body),
    },
    upload: { method: "POST", maxBytes: 100_000, handle: () => undefined },
    "list.csv": {
      method: "GET",
      handle: async (call) => new Download("品種.csv", (await call.translator()).text("Name")),
    },
  };
  const view = { count: 1 };
  const seat = Guests.of(unit).join("items", { routes, read: () => view as any });
  const served = await servePanel(unit, { access: login, ...options });
  await unit.send("Reset");
  return { ...served, unit, clock, login, given, view, seat };
}

describe("the levels", () => {
  it("follow from the password, and a route asks for its own", async () => {
    const { url, given } = await guardedPanel();
    const [operator, supervisor] = [await logInAt(url, "op"), await logInAt(url, "boss")];
    expect((await post(`${url}/limit`, { by: 0 })).error).toBe("Log in to operate");
    expect((await post(`${url}/limit`, { by: 1 }, operator)).error).toBe("Log in as supervisor for this");
    await post(`${url}/limit`, { by: 2 }, supervisor);
    await post(`${url}/jog`, { by: 3 }, supervisor);
    expect(given).toEqual([{ by: 2 }, { by: 3 }]);
    const streams = [await watch(url), await watch(url, operator), await watch(url, supervisor)];
    await expect
      .poll(() => streams.map(({ last }) => last.beat?.level))
      .toEqual([null, "operator", "supervisor"]);
  });

  it("make everybody an operator on an open panel, but nobody a supervisor", async () => {
    const { url, unit, clock } = await guardedPanel({ access: "open" });
    expect((await post(`${url}/limit`, {})).error).toContain("set the supervisor's password");
    const other = await servePanel(unit, { supervisorLogin: new Login("", clock, "boss") });
    expect((await post(`${other.url}/login`, { password: "" })).status).toBe(403);
    expect((await post(`${other.url}/limit`, {}, await logInAt(other.url, "boss"))).accepted).toBe(true);
  });

  it("end when idle, which watching does not prevent and a touch does", async () => {
    const { url, clock, login } = await guardedPanel();
    login.idleMs = 5000;
    const session = await logInAt(url, "boss");
    const stream = await watch(url, session);
    clock.advance(4000);
    await post(`${url}/active`, {}, session);
    clock.advance(4500);
    await expect.poll(() => stream.last.beat).toMatchObject({ level: "supervisor" });
    await fetch(`${url}/poll`, { headers: session });
    clock.advance(BEAT_MS);
    await post(`${url}/active`, {}, session);
    login.idleMs = 0;
    expect((await post(`${url}/jog`, {}, session)).status).toBe(403);
  });
});

describe("Stop and Abort", () => {
  it("need a login unless stopWithoutLogin is on, and never work on a view-only panel", async () => {
    for (const options of [{}, { access: "view", stopWithoutLogin: true }]) {
      const { url, unit } = await guardedPanel(options);
      expect((await post(`${url}/command`, { command: "Abort" })).status).toBe(403);
      expect(unit.status.state).toBe("Resetting");
    }
  });

  it("are all that an onlooker may give", async () => {
    const { url, unit } = await guardedPanel({ stopWithoutLogin: true });
    expect((await post(`${url}/command`, { command: "StateComplete" })).status).toBe(403);
    expect((await post(`${url}/command`, { command: "Stop" })).accepted).toBe(true);
    await unit.send("StateComplete");
    expect((await post(`${url}/command`, { command: "Abort", mode: "Manual" })).status).toBe(403);
    expect(unit.status).toMatchObject({ state: "Aborting", mode: "Producing" });
  });

  it.each([
    ["late", { command: "Abort" }, STALE, 200],
    ["late, beside another command", { command: ["StateComplete", "Abort"] }, STALE, 409],
    ["beside a bad mode", { command: "Abort", mode: "None" }, {}, 400],
    ["beside a bad command", { command: ["Go", 8] }, {}, 400],
    ["meant for another state", { command: "Abort", from: "Idle" }, {}, 200],
  ])("act when %s", async (_, body, headers, status) => {
    const { url, unit } = await guardedPanel({ access: "open" });
    expect((await post(`${url}/command`, body, headers)).status).toBe(status);
    expect(unit.status).toMatchObject({ state: "Aborting", previousState: "Resetting" });
  });

  it("act on a panel that a deploy has closed meanwhile, as nothing else does", async () => {
    const { url, unit, panel } = await guardedPanel({ access: "open" });
    panel.close();
    expect((await post(`${url}/command`, { command: "StateComplete" })).status).toBe(503);
    expect((await post(`${url}/command`, { command: "Stop" })).accepted).toBe(true);
    expect(unit.status.state).toBe("Stopping");
  });
});

it("ignores a State Complete that was meant for the state before", async () => {
  const { url, unit } = await guardedPanel({ access: "open" });
  for (const command of ["StateComplete", "Start", "StateComplete"]) await unit.send(command);
  expect((await post(`${url}/command`, { command: "StateComplete", from: "Starting" })).status).toBe(409);
  expect(unit.status.state).toBe("Execute");
});

describe("a guest", () => {
  it("hears a key let go however late, and from whoever was logged out", async () => {
    const { url, given } = await guardedPanel();
    expect(
      (await post(`${url}/jog`, { value: true }, { ...(await logInAt(url, "op")), ...STALE })).status,
    ).toBe(409);
    await post(`${url}/jog`, { value: false }, STALE);
    expect(given).toEqual([{ value: false }]);
  });

  it("has its data in the stream and its routes served, until it leaves", async () => {
    const { url, clock, view, seat } = await guardedPanel();
    const stream = await watch(url);
    await expect.poll(() => stream.last).toMatchObject({ items: { count: 1 }, products: null });
    view.count = 2;
    seat.changed();
    clock.advance(GATHER_MS);
    await expect.poll(() => stream.last.items).toEqual({ count: 2 });
    const file = await fetch(`${url}/list.csv?language=ja`);
    expect(await file.text()).toBe("名前");
    expect(decodeURIComponent(file.headers.get("content-disposition")!)).toContain("UTF-8''品種.csv");
    seat.leave();
    clock.advance(GATHER_MS);
    await expect.poll(() => stream.last.items).toBe(null);
    expect((await fetch(`${url}/list.csv`)).status).toBe(404);
  });

  it("takes a large body only from an operator", async () => {
    const { url } = await guardedPanel();
    expect((await post(`${url}/upload`, "{".repeat(200_000))).error).toBe("Log in to operate");
    expect(
      (await post(`${url}/upload`, { file: "x".repeat(90_000) }, await logInAt(url, "op"))).accepted,
    ).toBe(true);
  });

  it("costs only its own screens when its data cannot be read", async () => {
    const { url, unit, faults } = await guardedPanel();
    Guests.of(unit).join("history", { routes: {}, after: ["beat"], read: () => JSON.parse("{") });
    const stream = await watch(url);
    await expect
      .poll(() => stream.last)
      .toMatchObject({ history: null, beat: {}, status: { state: "Resetting" } });
    expect(faults).toHaveLength(1);
  });

  it("does not take the page of a panel whose path ends in its route's name", async () => {
    const { url, router, panel } = await guardedPanel();
    router.mount("/packml/jog", panel);
    expect((await fetch(`${url}/jog`)).headers.get("content-type")).toContain("text/html");
  });
});
