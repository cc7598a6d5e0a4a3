import { encodeAnswer } from "../answer-json";
import { Trouble, type Opening, type Reply, type Request, type Result } from "../protocol";
import { MAX_ROWS, type StopEdit } from "../questions";
import type { Batch } from "../recording/events";
import { Calendar } from "./calendar/calendar";
import { Recorder } from "./recorder/recorder";
import { editStop } from "./recorder/stop-edit";
import { answer } from "./reports/answer";
import { parcelOf } from "./reports/parcel";
import { recordsAfter } from "./reports/records";
import type { View } from "./reports/view";
import { noteOpening } from "./store/changes";
import { backUp, check, identityOf, openDatabase, setAside } from "./store/file";
import { Names } from "./store/names";
import { datesOf } from "./store/shifts";
import { asTrouble, type Database } from "./store/sqlite";

function viewOf({ database, names, settings, calendar, state }: Recorder, wall: number): View {
  return {
    database,
    names,
    settings,
    calendar,
    dates: datesOf({ database, settings }),
    now: Math.max(state.time, wall),
    openStop: state.stop?.start,
  };
}

function write(database: Database, batch: Batch, edit?: StopEdit): Result {
  const recorder = new Recorder(database, batch);
  const { state } = recorder;
  const issuedBefore = state.lastRecord;
  const wall = batch.events.at(-1)?.wall ?? state.time;
  recorder.record();
  const changes = edit && editStop(recorder, edit);
  const records =
    state.lastRecord > issuedBefore ? recordsAfter(viewOf(recorder, wall), issuedBefore, MAX_ROWS).rows : [];
  recorder.prune(wall);
  return { records, changes, lead: Math.max(0, state.time - wall) };
}

/** Writing for each question would wear a card out, so the latest events are applied and then rolled back. */
function ask(database: Database, { batch, question, now }: Request & { kind: "ask" }): object {
  const fromDisk = (): object => {
    const settings = batch.events.findLast((event) => event.kind === "settings")?.settings ?? batch.settings;
    const [calendar, dates] = [Calendar.of(settings), datesOf({ database, settings })];
    return answer({ database, names: new Names(database), settings, calendar, dates, now }, question);
  };
  // A record must not go out with an id that the disk may never have.
  if (question.kind === "records") return fromDisk();
  try {
    return database.transaction(() => {
      const recorder = new Recorder(database, batch);
      recorder.record();
      return answer(viewOf(recorder, now), question);
    }, "ROLLBACK");
  } catch (thrown) {
    if (["refused", "damaged"].includes(asTrouble(thrown).kind)) throw thrown;
    return fromDisk();
  }
}

/** The history's file, and all that is done with it. Nothing here throws. */
export class Archive {
  private database?: Database;
  private identity?: number;
  private isDamaged: boolean;
  private isOpeningNoted = false;

  constructor(private readonly opening: Opening) {
    this.isDamaged = opening.setAside ?? false;
  }

  handle(request: Request): Reply {
    const { path } = this.opening;
    let setAsideAs: string | undefined;
    try {
      if (this.isDamaged && path) setAsideAs = setAside(path);
      this.isDamaged = false;
      return { result: this.carryOut(this.open(), request), setAsideAs };
    } catch (thrown) {
      const { kind, message } = asTrouble(thrown);
      return { trouble: { kind, message }, setAsideAs };
    }
  }

  close(): void {
    this.database?.close();
    this.database = undefined;
  }

  private open(): Database {
    const { path } = this.opening;
    if (!this.database) {
      this.database = openDatabase(path);
      this.identity = identityOf(path);
      this.isOpeningNoted = false;
    }
    if (identityOf(path) !== this.identity) throw new Trouble("gone", "it was deleted or replaced");
    return this.database;
  }

  private change(database: Database, work: () => Result): Result {
    const result = database.transaction(() => {
      if (!this.isOpeningNoted) noteOpening(database);
      return work();
    });
    this.isOpeningNoted = true;
    return result;
  }

  private carryOut(database: Database, request: Request): Result {
    switch (request.kind) {
      case "write":
        return this.change(database, () => write(database, request.batch));
      case "edit":
        return this.change(database, () => write(database, request.batch, request.edit));
      case "parcel":
        if (!this.isOpeningNoted) this.change(database, () => ({}));
        return { parcel: parcelOf(database, request.order) };
      case "ask":
        return { json: encodeAnswer(ask(database, request)) };
      case "check":
        check(database);
        return {};
      case "backup":
        backUp(database, request.path);
        return {};
    }
  }
}
