import { fileNameIn } from "../../../lib/hmi/backup-summary";
import { download } from "./download";

const CAUSES: Partial<Record<number, string>> = {
  0: "Node-RED did not answer. Check that it is running.",
  401: "Your account may not do this. Log in with permission to edit flows.",
  413: "That is more than Node-RED accepts. Raise apiMaxLength in settings.js.",
};

const causeOf = (status: number, answer?: { error?: string }): string =>
  CAUSES[status] ?? answer?.error ?? `Node-RED answered with status ${status}.`;

/** A line that goes silent gives no error, and a button would wait for good. */
const WAIT_SECONDS = 60;
/** For work that may take minutes. */
export const NO_TIME_LIMIT = 0;

/** Calls an admin route with the editor's login: a GET, or with a body a POST. Rejects with the cause. */
export async function adminRequest<Answer>(
  path: string,
  body?: object,
  seconds = body instanceof Blob ? NO_TIME_LIMIT : WAIT_SECONDS,
): Promise<Answer> {
  const post =
    body instanceof Blob
      ? { data: body, contentType: "application/octet-stream", processData: false }
      : { data: JSON.stringify(body), contentType: "application/json" };
  try {
    return (await $.ajax({
      url: path,
      dataType: "json",
      timeout: seconds * 1000,
      ...(body && { method: "POST", ...post }),
    })) as Answer;
  } catch (thrown) {
    const { status, statusText, responseJSON } = thrown as {
      status: number;
      statusText: string;
      responseJSON?: { error?: string };
    };
    const late = `Node-RED did not answer within ${seconds} s. Check the network, and try again.`;
    throw new Error(statusText === "timeout" ? late : causeOf(status, responseJSON), { cause: thrown });
  }
}

/** Saves what an admin route gives as a file, and resolves to its name. */
export async function adminDownload(path: string): Promise<string> {
  // jQuery adds the editor's login, but does not hand on the body of a refusal unless that is text.
  const xhr = new XMLHttpRequest();
  await new Promise((resolve) => {
    // Nor does it always call back after such a refusal.
    xhr.addEventListener("loadend", resolve);
    void $.ajax({ url: path, xhr: () => xhr, xhrFields: { responseType: "blob" } });
  });
  const body = xhr.response as Blob | null;
  if (xhr.status !== 200 || !body) {
    const answer = body?.type.includes("json") ? (JSON.parse(await body.text()) as object) : undefined;
    throw new Error(causeOf(xhr.status, answer));
  }
  const name = fileNameIn(xhr.getResponseHeader("content-disposition"));
  download(name, body, body.type);
  return name;
}
