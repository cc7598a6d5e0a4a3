import type { ServerResponse } from "node:http";
import { NOT_RUNNING } from "./notices";
import { documentOf, policyFor } from "./page";
import { reply } from "./reply";

const RETRY_S = 2;

/** It asks before it reloads. A reload while Node-RED restarts would end on the browser's own error page. */
const SCRIPT = `setInterval(function () {
  var request = new XMLHttpRequest();
  request.open("HEAD", location.href);
  request.timeout = ${RETRY_S * 5000};
  request.onload = function () { if (request.status === 200) location.reload(); };
  request.send();
}, ${RETRY_S * 1000});`;

const STYLE = "body{max-width:40em;margin:2em auto;padding:0 1em;font:1.2em/1.4 sans-serif}";

/** What stands at the address of a panel or a board while that does not run. */
export function sendWaitingPage(response: ServerResponse, of: keyof typeof NOT_RUNNING): void {
  const body = `<main><h1>PackML</h1>${NOT_RUNNING[of]}</main><script>${SCRIPT}</script>`;
  reply(response, 503, documentOf("", STYLE, body), {
    "content-type": "text/html; charset=utf-8",
    "content-security-policy": policyFor(SCRIPT, STYLE),
    "retry-after": String(RETRY_S),
  });
}
