import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { MAX_BODY_BYTES } from "../../../lib/hmi/http/read-post";
import { parsePath } from "../../../lib/hmi/path";
import { BEAT_HEADER, MAX_KEY_AGE_MS } from "../../../lib/hmi/protocol";
import { post, servePanel, simulatedUnit, watch } from "./rig";

const GUARD = { id: 65, message: "Guard open", category: 1, reaction: "Abort" } as const;

describe("the panel's routes", () => {
  it("serves the page with or without a slash, and the status as it is", async () => {
    const { unit } = simulatedUnit();
    const { url } = await servePanel(unit);
    for (const page of [url, `${url}/`, `${url}?kiosk`]) {
      const response = await fetch(page);
      expect(response.headers.get("content-security-policy")).toContain("default-src 'none'");
      expect(await response.text()).toContain("<script>void 0</script>");
    }
    expect(await (await fetch(`${url}/status`)).json()).toEqual(unit.status);
  });

  it("leaves other paths alone, names the right method, and goes when unmounted", async () => {
    const { url, unmount, router, panel } = await servePanel(simulatedUnit().unit);
    expect((await fetch(`${url}/other`)).status).toBe(404);
    expect((await fetch(`${url}2/status`)).status).toBe(404);
    expect((await fetch(`${url}/command`)).headers.get("allow")).toBe("POST");
    expect(() => router.mount("/packml", panel)).toThrow("Another HMI node or board has the path /packml");
    const stream = await watch(url);
    unmount();
    await expect.poll(() => stream.ended).toBe(true);
    expect((await fetch(url)).status).toBe(404);
  });

  it("reads a path, or says what one may hold", () => {
    expect([undefined, "", "a/b/", "//a", "/"].map(parsePath)).toEqual([
      "/packml",
      "/packml",
      "/a/b",
      "/a",
      "/",
    ]);
    for (const bad of ["/a b", "/a/../b", "/:id", "/a?b", 5, "a".repeat(201)]) {
      expect(() => parsePath(bad)).toThrow("letters, digits");
    }
  });

  it("accepts only paths that a browser asks for unchanged", () => {
    const typed = fc.string({ unit: fc.constantFrom(..."ab/.~-% ?#\\é"), maxLength: 6 });
    fc.assert(
      fc.property(typed, (text) => {
        let path;
        try {
          path = parsePath(text);
        } catch {
          fc.pre(false);
        }
        expect(new URL(path, "http://127.0.0.1").pathname).toBe(path);
      }),
    );
  });
});

describe("a command", () => {
  it("acts, and its cause is the panel", async () => {
    const { unit } = simulatedUnit();
    const { url } = await servePanel(unit);
    expect(await post(`${url}/command`, { mode: "Producing" })).toMatchObject({
      status: 200,
      accepted: true,
    });
    await post(`${url}/command`, { command: "Reset" }, { origin: new URL(url).origin });
    expect(unit.status).toMatchObject({
      mode: "Producing",
      cause: { command: "Reset", source: "HMI panel" },
    });
  });

  it("is answered with the refusal", async () => {
    const { url } = await servePanel(simulatedUnit().unit);
    expect(await post(`${url}/command`, { command: "Start" })).toMatchObject({
      status: 200,
      accepted: false,
      refusal: { command: "Start", reason: "Start is not valid in Stopped, only in Idle" },
    });
  });

  const RESET = { command: "Reset" };
  it.each([
    ["from another origin", RESET, { origin: "http://127.0.0.1:1" }, 403],
    ["from a page with no origin", RESET, { origin: "null" }, 403],
    ["that the browser calls foreign", RESET, { "sec-fetch-site": "same-site" }, 403],
    ["sent as plain text", RESET, { "content-type": "text/plain" }, 415],
    ["that is broken JSON", '{"command":', {}, 400],
    ["that is no object", '"Reset"', {}, 400],
    ["that means nothing", { command: "Go" }, {}, 400],
    ["that is too large", { ...RESET, pad: "x".repeat(MAX_BODY_BYTES) }, {}, 413],
  ])("%s changes nothing", async (_, body, headers, status) => {
    const { unit } = simulatedUnit();
    const { url } = await servePanel(unit);
    expect(await post(`${url}/command`, body, headers)).toMatchObject({ status, error: expect.any(String) });
    expect(unit.status.state).toBe("Stopped");
  });

  it("is refused when too large, though it states no length", async () => {
    const { url } = await servePanel(simulatedUnit().unit);
    const body = new Blob([JSON.stringify({ ...RESET, pad: "x".repeat(MAX_BODY_BYTES) })]).stream();
    const headers = { "content-type": "application/json" };
    const request = { method: "POST", headers, body, duplex: "half" };
    expect((await fetch(`${url}/command`, request)).status).toBe(413);
  });

  it("is refused with a code for the page, and with the English alone for a script", async () => {
    const { url } = await servePanel(simulatedUnit().unit);
    const stream = await watch(url);
    await expect.poll(() => stream.last.beat).toBeDefined();
    const { run, now } = stream.last.beat;
    const press = (headers) => post(`${url}/command`, { command: "Start" }, headers);
    expect((await press({ [BEAT_HEADER]: `${run}:${now}` })).said).toEqual({
      code: "validOnlyIn",
      values: { command: "Start", state: "Stopped", states: ["Idle"] },
    });
    expect((await press({ [BEAT_HEADER]: `other:${now}` })).said).toEqual({ code: "keyTooLate" });
    expect(JSON.stringify(await press({}))).not.toContain("said");
  });

  it("is ignored when it was held up on its way, or is from before a deploy", async () => {
    const { unit, clock } = simulatedUnit();
    const { url } = await servePanel(unit);
    const stream = await watch(url);
    await expect.poll(() => stream.last.beat).toBeDefined();
    const { run, now } = stream.last.beat;
    const press = (command, beat) => post(`${url}/command`, { command }, { [BEAT_HEADER]: beat });
    expect((await press("Reset", `other:${now}`)).status).toBe(409);
    clock.advance(MAX_KEY_AGE_MS);
    expect((await press("Reset", `${run}:${now}`)).accepted).toBe(true);
    clock.advance(1);
    expect((await press("StateComplete", `${run}:${now}`)).error).toContain("too late");
    expect(unit.status.state).toBe("Resetting");
  });

  it("causes no fault, whatever the body", async () => {
    const { url, faults } = await servePanel(simulatedUnit().unit, { eventTest: true });
    const key = fc.constantFrom("command", "mode", "scope", "serial", "upTo", "owner", "active", "password");
    const route = fc.constantFrom("command", "reset-times", "acknowledge", "event-test", "login", "logout");
    await fc.assert(
      fc.asyncProperty(route, fc.dictionary(key, fc.jsonValue({ maxDepth: 2 })), async (name, body) => {
        expect([200, 400]).toContain((await post(`${url}/${name}`, body)).status);
      }),
    );
    expect(faults).toEqual([]);
  });
});

describe("the other actions", () => {
  it("are all refused by a view-only panel", async () => {
    const { unit, clock } = simulatedUnit();
    const { url } = await servePanel(unit, { access: "view", eventTest: true });
    unit.alarms.define(new Map([["guard", GUARD]]));
    clock.advance(5000);
    const body = { command: "Abort", scope: "all", upTo: 9, owner: "guard", active: true, password: "" };
    for (const route of ["command", "reset-times", "acknowledge", "event-test", "login"]) {
      expect(await post(`${url}/${route}`, body)).toMatchObject({ status: 403 });
    }
    expect([unit.status.state, unit.times().accTimeSinceReset]).toEqual(["Stopped", 5]);
  });

  it("reset the current mode's times, or all", async () => {
    const { unit, clock } = simulatedUnit();
    const { url } = await servePanel(unit);
    clock.advance(5000);
    await post(`${url}/reset-times`, { scope: "currentMode" });
    expect(unit.times()).toMatchObject({ accTimeSinceReset: 5, modeCurrentTime: 0 });
    await post(`${url}/reset-times`, { scope: "all" });
    expect(unit.times().accTimeSinceReset).toBe(0);
  });

  it("acknowledge one alarm, or all that the operator has seen", async () => {
    const { unit } = simulatedUnit();
    const { url } = await servePanel(unit);
    const alarms = [1, 2, 3].map((id) => unit.alarms.raise("node", { ...GUARD, id }));
    await post(`${url}/acknowledge`, { serial: alarms[1].serial });
    expect(alarms.map((alarm) => alarm.acknowledged)).toEqual([false, true, false]);
    await post(`${url}/acknowledge`, { upTo: alarms[1].serial });
    expect(alarms.map((alarm) => alarm.acknowledged)).toEqual([true, true, false]);
  });

  it("raise a test alarm only where enabled, and only in Manual", async () => {
    const { unit } = simulatedUnit({ initialMode: 1 });
    unit.alarms.define(new Map([["guard", GUARD]]));
    const [off, on] = [await servePanel(unit), await servePanel(unit, { eventTest: true })];
    const test = ({ url }, active) => post(`${url}/event-test`, { owner: "guard", active });
    expect((await test(on, true)).status).toBe(409);
    await unit.send({ mode: "Manual" });
    expect((await test(off, true)).status).toBe(403);
    expect(unit.alarms.active()).toEqual([]);
    await test(on, true);
    expect(unit.alarms.active()).toMatchObject([{ id: 65, test: true }]);
    await test(on, false);
    expect(unit.alarms.active()).toEqual([]);
  });
});
