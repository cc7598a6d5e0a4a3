import { execFile, execFileSync, spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, chownSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { Client } from "pg";
import { MAKE_SCHEMA } from "../../lib/plant/database/schema";
import { readDatabaseSettings } from "../../lib/plant/database/settings";
import { findTool } from "./find-tool";
import { freePort } from "./ports";
import { childrenOf, isRunning } from "./processes";

const PASSWORD = "secret";
const program = (name: string) => join(dirname(realpathSync(findTool("initdb")!)), name);

/** PostgreSQL does not run as root. */
function owner() {
  if (process.getuid?.() !== 0) return undefined;
  const idOf = (flag: string) => Number(execFileSync("id", [flag, "postgres"], { encoding: "utf8" }));
  return { uid: idOf("-u"), gid: idOf("-g") };
}

/** A server on a port of its own, with default settings. Its superuser is postgres. It keeps its data over a kill. */
export class Postgres {
  private readonly folder = mkdtempSync(join(tmpdir(), "packml-postgres-"));
  private readonly data = join(this.folder, "data");
  private readonly as = { ...owner(), cwd: this.folder };
  private process!: ChildProcess;
  private databases = 0;

  private constructor(readonly port: number) {}

  /** With `tls`, it offers that too. Both are PEM. */
  static async start(tls?: { cert: string; key: string }) {
    const server = new Postgres(await freePort());
    const { folder, data, as } = server;
    if (as.uid !== undefined) chownSync(folder, as.uid, as.gid!);
    const options = ["-U", "postgres", "-A", "scram-sha-256", "-E", "UTF8", "--locale=C", "--no-sync"];
    await promisify(execFile)(
      program("initdb"),
      ["-D", data, ...options, `--pwfile=${server.file("password", PASSWORD)}`],
      as,
    );
    if (tls)
      appendFileSync(
        join(data, "postgresql.conf"),
        `ssl = on\nssl_cert_file = '${server.file("cert", tls.cert)}'\nssl_key_file = '${server.file("key", tls.key)}'\n`,
      );
    await server.launch();
    return server;
  }

  async launch() {
    const settings = ["listen_addresses=127.0.0.1", "unix_socket_directories=", `port=${this.port}`];
    this.process = spawn(
      program("postgres"),
      ["-D", this.data, ...settings.flatMap((each) => ["-c", each])],
      {
        ...this.as,
        stdio: ["ignore", "ignore", "pipe"],
      },
    );
    let log = "";
    await new Promise((resolve, reject) => {
      this.process.stderr!.on("data", (text) => {
        log = log.slice(-4000) + text;
        if (log.includes("ready to accept connections")) resolve(undefined);
      });
      this.process.on("error", reject).on("exit", () => reject(new Error(`PostgreSQL ended:\n${log}`)));
    });
  }

  /** Makes an empty database, and gives its name. `options` follow CREATE DATABASE. */
  async createDatabase(options = "") {
    const name = `plant${++this.databases}`;
    await this.query("postgres", `CREATE DATABASE ${name} ${options}`);
    return name;
  }

  /** Makes a database that has the schema, and gives its name. */
  async createPlant() {
    const name = await this.createDatabase();
    await this.query(name, MAKE_SCHEMA);
    return name;
  }

  /** For a `Database`. Every role of the tests has the same password. */
  settings(database: string, user = "postgres") {
    return readDatabaseSettings({ host: "127.0.0.1", port: this.port, database, user, password: PASSWORD });
  }

  /** A `packml-database` node for a flow. */
  node(database: string, user = "postgres") {
    const { host, port, password } = this.settings(database, user);
    return { id: "database", type: "packml-database", host, port, database, credentials: { user, password } };
  }

  /** A bigint comes as a number. */
  async query(database: string, sql: string, values: unknown[] = [], user = "postgres"): Promise<any[]> {
    const client = new Client({ ...this.settings(database, user), ssl: false }).on("error", () => undefined);
    client.setTypeParser(20, Number);
    await client.connect();
    try {
      return (await client.query(sql, values)).rows;
    } finally {
      await client.end();
    }
  }

  /** Runs a script as an administrator would, and then gives every role the password. */
  async psql(database: string, script: string) {
    const passwords = `SELECT format('ALTER ROLE %I PASSWORD %L', rolname, '${PASSWORD}') FROM pg_authid WHERE rolcanlogin AND rolpassword IS NULL \\gexec`;
    const server = ["-h", "127.0.0.1", "-p", String(this.port), "-U", "postgres", "-d", database];
    const file = this.file("script.sql", `${script}\n${passwords}\n`);
    await promisify(execFile)(program("psql"), ["-X", ...server, "-v", "ON_ERROR_STOP=1", "-f", file], {
      env: { PGPASSWORD: PASSWORD },
    });
  }

  /** Ends the server and each of its children with no warning. */
  async kill() {
    if (this.hasEnded()) return;
    // So that it starts no more of them, and no id is given out again.
    this.process.kill("SIGSTOP");
    const pids = childrenOf(this.process.pid!);
    for (const child of pids) process.kill(child, "SIGKILL");
    this.process.kill("SIGKILL");
    await once(this.process, "exit");
    while (pids.some(isRunning)) await new Promise((resolve) => setTimeout(resolve, 10));
  }

  async stop() {
    // Unlike a kill, this frees its shared memory.
    if (!this.hasEnded() && this.process.kill("SIGQUIT")) await once(this.process, "exit");
    rmSync(this.folder, { recursive: true, force: true });
  }

  private hasEnded() {
    return this.process.exitCode !== null || this.process.signalCode !== null;
  }

  private file(name: string, text: string) {
    const path = join(this.folder, name);
    writeFileSync(path, text, { mode: 0o600 });
    if (this.as.uid !== undefined) chownSync(path, this.as.uid, this.as.gid!);
    return path;
  }
}
