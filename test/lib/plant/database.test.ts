import { readFileSync } from "node:fs";
import { createServer, type AddressInfo, type Socket } from "node:net";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { checkDatabase } from "../../../lib/plant/database/check";
import { Database } from "../../../lib/plant/database/database";
import { READER_ROLE, adminScript, literal } from "../../../lib/plant/database/script";
import { readDatabaseSettings } from "../../../lib/plant/database/settings";
import { Pki } from "../../support/pki";
import { freePort } from "../../support/ports";
import { Postgres } from "../../support/postgres";
import { describeWith } from "../../support/tools";
import { at } from "../history/rig";
import { PLACE, expectMirror, gateway } from "./gateway";

const GOOD = { host: "127.0.0.1", database: "plant", user: "gateway" };
const TABLES = ["claim", "progress", "shift", "hour", "stop", "alarm", "job"];

describe("a database's settings", () => {
  it.each([
    [{ host: "" }, "Give the host"],
    [{ host: "postgres://me:secret@127.0.0.1/plant" }, /^Host must be only a name or an IP address\. [^@]*$/],
    [{ host: "127.0.0.1:5432" }, "their own fields"],
    [{ port: 0 }, "port"],
    [{ tls: "maybe" }, "off, verify, encrypt"],
    [{ database: " " }, "Give the name of the database"],
    [{ user: "ü".repeat(32) }, "at most 63 bytes"],
    [{ ca: "/etc/ca.pem" }, "the text of a certificate"],
    [{ ca: "-----BEGIN PRIVATE KEY-----" }, "private key"],
  ])("are refused with %j", (change, cure) => {
    expect(() => readDatabaseSettings({ ...GOOD, ...change })).toThrow(cure);
  });

  it("are read whole or refused with a cause, whatever they hold", () => {
    const field = fc.constantFrom("host", "port", "database", "user", "password", "tls", "ca");
    fc.assert(
      fc.property(
        field,
        fc.oneof(fc.jsonValue({ maxDepth: 1 }), fc.string({ unit: "binary" })),
        (name, value) => {
          let settings;
          try {
            settings = readDatabaseSettings({ ...GOOD, [name]: value });
          } catch (error) {
            expect(error.message.toLowerCase()).toContain(name);
            return;
          }
          expect(readDatabaseSettings({ ...settings })).toEqual(settings);
        },
      ),
    );
  });
});

describe("a server that is not PostgreSQL", () => {
  async function serving(onSocket: (socket: Socket) => void) {
    const server = createServer((socket) => onSocket(socket.on("error", () => undefined).resume()));
    await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
    onTestFinished(() => void server.close());
    return readDatabaseSettings({ ...GOOD, port: (server.address() as AddressInfo).port });
  }
  const HASTY = { connectMs: 400, statementMs: 400, visitMs: 400 };
  const LOGGED_IN = Buffer.from("5200000008000000005a0000000549", "hex");

  it.each([
    ["never answers", () => undefined, "did not answer in time"],
    [
      "lets one in, and then never answers",
      (socket: Socket) => socket.write(LOGGED_IN),
      "did not answer in time",
    ],
    ["hangs up", (socket: Socket) => socket.end(), /Check that it is PostgreSQL|did not answer in time/],
    [
      "sends a row that nobody asked for",
      (socket: Socket) => socket.write(Buffer.concat([LOGGED_IN, Buffer.from("44000000060001", "hex")])),
      /cannot be read|did not answer in time/,
    ],
  ])("and %s is given up", async (_, onSocket, cure) => {
    await expect(new Database(await serving(onSocket), HASTY).read("SELECT 1")).rejects.toThrow(cure);
  });

  it("and sends a text with no end, on which pg loops for ever, is given up, and the next is reached", async () => {
    const endless = Buffer.from("45000000064d78", "hex");
    let isSent = false;
    const stuck = new Database(
      await serving((socket) => socket.write(endless, () => (isSent = true))),
      HASTY,
    );
    await expect.poll(() => stuck.read("SELECT 1").catch(() => isSent)).toBe(true);
    const next = new Database(await serving((socket) => socket.end()), HASTY);
    await expect.poll(() => next.read("SELECT 1").catch(String)).toContain("ended the connection");
  });

  it("holds up no deploy", async () => {
    const database = new Database(await serving(() => database.close()));
    await expect(database.read("SELECT 1")).rejects.toThrow("ended the connection");
  });
});

describeWith("postgresql", "the plant's database", () => {
  let server: Postgres;
  let ca: string;
  beforeAll(async () => {
    const pki = new Pki();
    const authority = pki.authority("plant");
    const issued = pki.application("server", authority, { names: "IP:127.0.0.1" });
    ca = pki.pem(authority);
    server = await Postgres.start({
      cert: pki.pem(issued),
      key: readFileSync(issued.privateKeyFile, "utf8"),
    });
    pki.dispose();
  });
  afterAll(() => server?.stop());

  const check = (name: string, change: object = {}, places = [PLACE]) =>
    checkDatabase(new Database({ ...server.settings(name), ...change }), places);

  it("is tested with no change to it, and each fault has its cure", async () => {
    const name = await server.createDatabase("ENCODING 'LATIN1' TEMPLATE template0");
    await server.psql(name, "CREATE ROLE nobody LOGIN;");
    expect(await check(name)).toMatch(/^PostgreSQL \d.* without TLS.*will make the schema.*LATIN1/);
    expect(await check(name, { tls: "verify", ca })).toContain("over TLS");
    expect(await check(name, { tls: "encrypt" })).toContain("over TLS");
    for (const [change, cure] of [
      [{ port: await freePort() }, "Start PostgreSQL"],
      [{ password: "" }, "wants a password"],
      [{ password: "wrong" }, "refused the password"],
      [{ user: "newcomer" }, "A new user needs the administrator's script"],
      [{ database: "other" }, 'has no database "other"'],
      [{ user: "nobody" }, "may not make it. Have an administrator run the script"],
      [{ tls: "verify" }, "Paste the certificate of its issuer"],
      [{ tls: "verify", ca, host: "localhost" }, 'is not for "localhost"'],
    ] as const)
      await expect(check(name, change)).rejects.toThrow(cure);
    expect(await server.query(name, "SELECT FROM pg_namespace WHERE nspname = 'packml'")).toEqual([]);
    expect(await gateway(server.settings(name), { place: "工場" }).send()).toMatchObject({
      title: "place cannot be stored",
    });
  });

  it("gives each gateway a role that writes only its own rows, and one that only reads", async () => {
    const name = await server.createDatabase();
    const [user, place] = [`it's "mine"; \\`, `Hall's $schema$ :x \\'); DROP SCHEMA packml; --/日本`];
    await server.psql(name, "CREATE ROLE second LOGIN;");
    const [first, second] = [
      gateway(server.settings(name, user), { place }),
      gateway(server.settings(name, "second"), { computer: "second" }),
    ];
    for (const one of [first, second]) one.work(70);
    expect(await second.send()).toMatchObject({ kind: "failed", title: "needs the administrator's script" });

    await server.psql(name, adminScript(user, [place]));
    await first.sendAll();
    expect(await second.send()).toMatchObject({ kind: "failed", title: "needs the administrator's script" });
    await server.psql(name, adminScript("second", [PLACE]));
    await second.sendAll();
    expect(await check(name, { user }, [place])).toContain("may write");
    await expect(check(name, { user })).rejects.toThrow(`not write the rows of "${PLACE}"`);
    await expect(check(name, { user: READER_ROLE })).rejects.toThrow("may read, but not write");
    expect(await check(name, { user: READER_ROLE }, [])).toContain("may read");
    expect(await gateway(server.settings(name, user)).send(true)).toMatchObject({
      title: "needs the administrator's script",
    });

    const as = (role: string, sql: string) => server.query(name, sql, [], role);
    for (const table of TABLES) {
      const theirs = `UPDATE packml.${table} SET place = 'x' WHERE place = '${PLACE}' RETURNING 1`;
      expect(await as(user, theirs)).toEqual([]);
      await expect(as(READER_ROLE, theirs)).rejects.toThrow("permission denied");
    }
    expect(await as(user, `DELETE FROM packml.stop WHERE place = '${PLACE}' RETURNING 1`)).toEqual([]);
    for (const sql of [
      `UPDATE packml.stop SET place = '${PLACE}'`,
      `INSERT INTO packml.shift VALUES ('${PLACE}', 0, 0, 0)`,
      "DELETE FROM packml.stops",
      "TRUNCATE packml.stop",
      "UPDATE packml.version SET version = 2",
      `INSERT INTO packml.writer VALUES (current_user, '${PLACE}')`,
      `SELECT packml.add_gateway(current_user, '${PLACE}')`,
      `SELECT packml.rename_place('${PLACE}', 'x')`,
    ])
      await expect(as(user, sql), sql).rejects.toThrow(/permission denied|row-level security/);
    for (const one of [first, second]) await expectMirror(server, name, one);
  });

  it("gives a gateway that lacks its place the line for the administrator, who may put spaces in it", async () => {
    const name = await server.createDatabase();
    await server.psql(name, adminScript("typo", ["Site/Pakcer"]));
    const one = gateway(server.settings(name, "typo"));
    const line = `SELECT packml.add_gateway(E'typo', E'${PLACE}');`;
    expect((await one.send()).message).toContain(line);
    await expect(check(name, { user: "typo" })).rejects.toThrow(line);
    await server.psql(name, "SELECT packml.add_gateway('typo', ' Site / Hall / Line 1 /Packer ');");
    await one.sendAll();
  });

  it("is made by a user who owns only the database", async () => {
    await server.psql("postgres", "CREATE ROLE owner LOGIN;");
    const name = await server.createDatabase("OWNER owner");
    const one = gateway(server.settings(name, "owner"));
    one.work(10);
    await one.sendAll();
    await expectMirror(server, name, one);
    expect(await check(name, { user: "owner" })).toContain("may write");
  });

  it("reads any text in the script as that text", async () => {
    const piece = fc.oneof(
      fc.constantFrom(..."'\\\"$:;\n\r\t%"),
      fc.string({ unit: "grapheme", maxLength: 3 }),
    );
    const texts = fc.sample(fc.array(piece), 300).map((pieces) => pieces.join(""));
    const name = await server.createDatabase();
    const values = texts.map((text, index) => `(${index}, ${literal(text)})`);
    await server.psql(
      name,
      `SET client_encoding = 'UTF8'; SET standard_conforming_strings = off; CREATE TABLE said AS VALUES ${values.join(",\n")};`,
    );
    expect((await server.query(name, "SELECT * FROM said ORDER BY 1")).map(({ column2 }) => column2)).toEqual(
      texts,
    );
  });

  it("of a newer release is left as it is", async () => {
    const name = await server.createPlant();
    await server.query(name, "UPDATE packml.version SET version = 2");
    const one = gateway(server.settings(name));
    one.work(10);
    expect(await one.send(true)).toMatchObject({ kind: "failed", title: "schema is newer" });
    await expect(check(name)).rejects.toThrow("Upgrade this package");
    await expect(server.psql(name, adminScript("late", [PLACE]))).rejects.toThrow("newer release");
    for (const table of [...TABLES, "writer"])
      expect(await server.query(name, `SELECT FROM packml.${table}`)).toEqual([]);
  });

  it("ends a query that takes too long, and lets none that reads write", async () => {
    const settings = server.settings(await server.createPlant());
    const hasty = new Database(settings, { connectMs: 60_000, statementMs: 300, visitMs: 60_000 });
    await expect(hasty.read("SELECT pg_sleep(50)")).rejects.toThrow("took too long");
    await expect(new Database(settings).read("DELETE FROM packml.stop")).rejects.toThrow("read-only");
  });

  it("has the views that the manual gives, and answers its queries rightly", async () => {
    const name = await server.createDatabase();
    await server.psql(name, adminScript("manual", [PLACE]));
    const one = gateway(server.settings(name, "manual"));
    one.work(60);
    one.work(30);
    await one.sendAll();
    const page = readFileSync(join(__dirname, "../../../docs/reference/plant-database.md"), "utf8");
    const views = await server.query(
      name,
      `SELECT table_name AS view, string_agg(format('\`%s\`', column_name), ', ' ORDER BY ordinal_position) AS columns
       FROM information_schema.columns JOIN information_schema.views USING (table_schema, table_name)
       WHERE table_schema = 'packml' GROUP BY 1`,
    );
    expect(views).toHaveLength(6);
    for (const { view, columns } of views)
      expect(page.split("\n").find((line) => line.startsWith(`| \`${view}\` `))).toContain(`| ${columns} `);

    await server.query(name, "UPDATE packml.claim SET seen = seen - interval '6 minutes'");
    const [from, to] = [at("2026-06-01T06:00"), one.clock.wall()];
    const queries = /```sql([^]*?);\s*```/
      .exec(page)![1]
      .replaceAll("$__from", `${from}`)
      .replaceAll("$__to", `${to}`);
    const answers = queries.split(";").map((sql) => server.query(name, sql, [], READER_ROLE));
    expect(await Promise.all(answers)).toMatchObject([
      [{ place: PLACE, good: 3510, oee: expect.closeTo((await one.row(from, to)).oee, 9) }],
      [{ time: new Date(from), good: 2340 }, { good: 1170 }],
      [{ reason: "Jam", stops: 2, minutes: 10 }],
      [{ place: PLACE, gateway: "first" }],
    ]);
  });
});
