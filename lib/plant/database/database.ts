import { quote } from "../../packml/input";
import { Line, failure } from "./line";
import { asProblem, DatabaseProblem, GET_SCRIPT } from "./problems";
import { MAKE_SCHEMA, SCHEMA_VERSION } from "./schema";
import type { DatabaseSettings } from "./settings";

export interface Patience {
  readonly connectMs: number;
  /** For one statement, on the server. */
  readonly statementMs: number;
  /** For all that is done on one connection. */
  readonly visitMs: number;
}

const PATIENCE: Patience = { connectMs: 10_000, statementMs: 20_000, visitMs: 45_000 };

/** Values go in as parameters only: $1, $2 and so on. */
export type Query = <Row>(sql: string, ...values: unknown[]) => Promise<Row[]>;

export interface Visit {
  /** Commits what `work` did, unless it throws. The server's time-outs hold in it. */
  transaction<T>(mode: "READ ONLY" | "READ WRITE", work: (query: Query) => Promise<T>): Promise<T>;
}

/** Whether the schema is there. Throws for a newer one, of which nothing may be assumed. */
export async function hasSchema(query: Query): Promise<boolean> {
  const tables = await query("SELECT FROM pg_tables WHERE schemaname = 'packml' AND tablename = 'version'");
  if (tables.length === 0) return false;
  const [row] = await query<{ version: number }>("SELECT version FROM packml.version");
  if (row?.version === SCHEMA_VERSION) return true;
  throw new DatabaseProblem(
    "schema is newer",
    `The schema packml has version ${String(row?.version)}, and this release knows version ${SCHEMA_VERSION}. It is left as it is. Upgrade this package.`,
  );
}

/** A PostgreSQL database. It holds no connection between visits, as a default server takes fewer than 100. */
export class Database {
  private readonly lines = new Set<Line>();
  private isClosed = false;

  constructor(
    readonly settings: DatabaseSettings,
    private readonly patience = PATIENCE,
  ) {}

  /** One query that can change nothing. It has no rows while no gateway has made the schema. */
  read<Row>(sql: string, ...values: unknown[]): Promise<Row[]> {
    return this.visit((visit) =>
      visit.transaction("READ ONLY", async (query) =>
        (await hasSchema(query)) ? query<Row>(sql, ...values) : [],
      ),
    );
  }

  /** Makes the schema if it is missing. */
  async prepare(visit: Visit): Promise<void> {
    await visit.transaction("READ WRITE", async (query) => {
      if (await hasSchema(query)) return;
      await query(MAKE_SCHEMA).catch((thrown: unknown) => {
        const { title, code } = asProblem(thrown, this.settings);
        if (code !== "42501") throw thrown;
        const text = `The database has no schema packml, and the user ${quote(this.settings.user)} may not make it.`;
        throw new DatabaseProblem(title, `${text} ${GET_SCRIPT}.`, code);
      });
    });
  }

  /** Connects, works and disconnects. Rejects with a `DatabaseProblem`. */
  async visit<T>(work: (visit: Visit) => Promise<T>, signal?: AbortSignal): Promise<T> {
    if (this.isClosed || signal?.aborted)
      throw new DatabaseProblem("closed", "The database's node is being deployed. Ask again.");
    const line = new Line();
    const cut = (): void => line.cut();
    const giveUpAfter = (ms: number): NodeJS.Timeout => setTimeout(() => line.cut(failure("ETIMEDOUT")), ms);
    const [connecting, visiting] = [giveUpAfter(this.patience.connectMs), giveUpAfter(this.patience.visitMs)];
    this.lines.add(line);
    signal?.addEventListener("abort", cut);
    try {
      await line.take({ kind: "connect", settings: this.settings });
      clearTimeout(connecting);
      const result = await work({ transaction: (mode, each) => this.transaction(line, mode, each) });
      await line.take({ kind: "end" });
      return result;
    } catch (thrown) {
      throw asProblem(thrown, this.settings);
    } finally {
      [connecting, visiting].forEach(clearTimeout);
      signal?.removeEventListener("abort", cut);
      this.lines.delete(line);
      cut();
    }
  }

  /** Cuts every connection at once, so that a deploy waits for no server. */
  close(): void {
    this.isClosed = true;
    for (const line of this.lines) line.cut();
  }

  private async transaction<T>(line: Line, mode: string, work: (query: Query) => Promise<T>): Promise<T> {
    const { statementMs } = this.patience;
    const query: Query = <Row>(sql: string, ...values: unknown[]) =>
      line.take({ kind: "query", sql, values }) as Promise<Row[]>;
    // A gateway that dies in a transaction must not keep its locks. Compiling a query takes longer than any of ours runs.
    await query(`BEGIN ISOLATION LEVEL READ COMMITTED ${mode}; SET LOCAL statement_timeout = ${statementMs};
      SET LOCAL idle_in_transaction_session_timeout = ${statementMs}; SET LOCAL jit = off`);
    const result = await work(query);
    await query("COMMIT");
    return result;
  }
}
