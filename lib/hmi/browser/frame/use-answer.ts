import { useEffect, useRef, useState } from "preact/hooks";
import type { Query } from "../connection";
import { describeError } from "../format";
import type { ScreenProps } from "./controls";

export type Asker = Pick<ScreenProps, "get"> & { live: Pick<ScreenProps["live"], "beat"> };

export interface Asked<Answer> {
  answer?: Answer;
  /** Why the last try failed, in the page's language. An older answer to the same question stays beside it. */
  error?: string;
}

interface Renewal {
  /** The answer is out of date when this changes. */
  revision: unknown;
  /** Or when it is this many seconds old. */
  maxAge?: number;
}

const LOOK_MS = 500;
const RETRY_MS = 2000;
/** A slow question is repeated so seldom that the gateway spends at most this part of its time on it. */
const MAX_SHARE = 0.1;

/** Reads a GET route, and reads it again when its answer is out of date or has failed. */
export function useAnswer<Answer>(
  props: Asker,
  route: string,
  query: Query,
  { revision, maxAge = Infinity }: Renewal,
): Asked<Answer> {
  const key = `${route} ${JSON.stringify(query)}`;
  const version = `${props.live.beat.run} ${JSON.stringify(revision)}`;
  const [state, setState] = useState<Asked<Answer> & { key?: string }>({});
  const latest = useRef({ version, look: (): void => undefined });
  latest.current.version = version;

  useEffect(() => {
    const leave = new AbortController();
    let last = { version: "", expires: 0, notBefore: 0 };
    async function look(): Promise<void> {
      const [{ version }, at] = [latest.current, performance.now()];
      if (at < last.notBefore || (version === last.version && at < last.expires)) return;
      last = { version, expires: at + maxAge * 1000, notBefore: Infinity };
      try {
        const answer = await props.get<Answer>(route, query, leave.signal);
        if (!leave.signal.aborted) setState({ key, answer });
      } catch (thrown) {
        const error = describeError(thrown);
        if (!leave.signal.aborted) setState((old) => ({ ...(old.key === key && old), key, error }));
        last.expires = at + RETRY_MS;
      }
      // Without a `maxAge` the answer is a quick one, and must follow each change at once.
      const rest = Number.isFinite(maxAge)
        ? Math.min((performance.now() - at) / MAX_SHARE, maxAge * 1000)
        : 0;
      last.notBefore = at + rest;
    }
    latest.current.look = () => void look();
    const timer = setInterval(latest.current.look, LOOK_MS);
    return () => {
      clearInterval(timer);
      leave.abort();
    };
  }, [key]);
  useEffect(() => latest.current.look(), [key, version]);

  return state.key === key ? state : {};
}
