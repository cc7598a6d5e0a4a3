import { once } from "node:events";
import { createServer } from "node:http";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { logInAt, post, rawRequest, watch } from "../lib/hmi/rig";
import { callsOf, helper, useNodes } from "../support/helper";

const load = useNodes("packml-unit", "packml-hmi");
const UNIT = { id: "unit", type: "packml-unit" };
const hmi = (properties = {}) => ({ id: "hmi", type: "packml-hmi", unit: "unit", wires: [], ...properties });
/** The helper makes a new Express app for each flow, and serves none of them. */
const httpNode = () => helper._registryUtil.createNodeApi({}).httpNode;
const statusOf = (id = "hmi") => callsOf(id, "status").at(-1);

describe("packml-hmi", () => {
  let server;
  const urlOf = (path: string) => `http://127.0.0.1:${server.address().port}${path}`;
  beforeAll(async () => {
    server = createServer((request, response) => httpNode()(request, response)).listen(0, "127.0.0.1");
    await once(server, "listening");
  });
  afterAll(() => void server.close().closeAllConnections());

  it("is view-only at /packml by default, and counts its viewers", async () => {
    await load([UNIT, hmi()]);
    expect(statusOf().text).toBe("/packml · view only · no viewers");
    expect((await post(urlOf("/packml/command"), { command: "Reset" })).status).toBe(403);
    await watch(urlOf("/packml"));
    expect(statusOf()).toEqual({ fill: "green", shape: "dot", text: "/packml · view only · 1 viewer" });
  });

  it("takes its password from the credentials", async () => {
    await load([UNIT, hmi({ access: "login", path: "line/filler/" })], { hmi: { password: "secret" } });
    const url = urlOf("/line/filler");
    const { cookie } = await post(`${url}/login`, { password: "secret" });
    expect((await post(`${url}/command`, { command: "Reset" }, { cookie })).accepted).toBe(true);
  });

  it("gives a supervisor a password too, and takes Stop and Abort without one if told to", async () => {
    const node = hmi({
      access: "login",
      stopWithoutLogin: true,
      language: "de-AT",
      allowedHosts: "packer.test",
    });
    await load([UNIT, node], { hmi: { password: "op", supervisorPassword: "boss" } });
    const url = urlOf("/packml");
    const stream = await watch(url, await logInAt(url, "boss"));
    await expect
      .poll(() => stream.last)
      .toMatchObject({ beat: { level: "supervisor" }, panel: { language: "de" } });
    expect((await post(`${url}/command`, { command: "Abort" })).accepted).toBe(true);
    expect((await rawRequest(url, { host: "other.test" })).status).toBe(403);
  });

  it("starts in English, and says so, when the catalogue lacks its language", async () => {
    await load([UNIT, hmi({ language: "fr" })]);
    expect(callsOf("hmi", "warn")).toEqual([expect.stringContaining('no language "fr"')]);
    expect((await fetch(urlOf("/packml"))).status).toBe(200);
  });

  it("stays view-only, and says so, when a login has no password", async () => {
    await load([UNIT, hmi({ access: "login" })]);
    expect(statusOf()).toMatchObject({
      fill: "red",
      text: expect.stringContaining("until a password is set"),
    });
    expect((await post(urlOf("/packml/login"), { password: "" })).status).toBe(403);
  });

  it.each([
    [{ access: "all" }, "access must be one of view, login, open"],
    [{ path: "/a b" }, 'path is "/a b"'],
    [{ allowedHosts: "*" }, "allowedHosts has"],
    [{ unit: "" }, "No unit"],
  ])("shows red and serves nothing with %o", async (properties, cause) => {
    await load([UNIT, hmi(properties)]);
    expect(statusOf()).toMatchObject({ fill: "red", text: expect.stringContaining(cause) });
    expect((await fetch(urlOf("/packml"))).status).toBe(404);
  });

  it("leaves a path to the first node that has it", async () => {
    await load([UNIT, hmi(), hmi({ id: "second", access: "open" })]);
    expect(statusOf("second").text).toContain("Another HMI node or board has the path /packml");
    expect((await post(urlOf("/packml/command"), { command: "Reset" })).status).toBe(403);
  });
});
