import type { TestResult } from "../../../lib/opcua-client/listing";
import type { OwnCertificate, ServerCertificate } from "../../../lib/opcua-client/session";
import { fingerprintOf } from "../../../lib/opcua-client/settings";
import { lenientReader } from "../../../lib/packml/properties";
import { button } from "../../shared/editor/button";
import { pickNode } from "../../shared/editor/opcua/picker";
import { askServer } from "../../shared/editor/opcua/request";

type Answer = TestResult & { own?: OwnCertificate };

const field = (name: string): JQuery => $(`#node-config-input-${name}`);
const line = (text: string, look = ""): JQuery => $("<div>", { class: look, text }).css("margin-bottom", 4);

/** The settings as they stand, saved or not. */
export function draftOf(id: string): Record<string, unknown> {
  const texts = ["endpoint", "security", "trusted", "timeout", "user", "password"];
  const values = Object.fromEntries(texts.map((name) => [name, field(name).val()]));
  return { ...values, id, clearPassword: field("clearPassword").is(":checked") };
}

function trustQuestion({ subject, validTo, sha1, sha256 }: ServerCertificate, trust: () => void): JQuery {
  return $("<div>", { class: "melsec-caution" }).append(
    line(`The server shows the certificate of ${subject}, valid until ${validTo}.`),
    line(`SHA-1: ${sha1}`),
    line(`SHA-256: ${sha256}`),
    line("Trust it only if one of these is the fingerprint that the PLC's own tool shows."),
    button("check", "Trust", trust).css("margin-bottom", 4),
  );
}

function linesOf({ error, milliseconds = 0, product, namespaces = [], own, offer }: Answer): JQuery[] {
  if (error) {
    const isShown = own && offer && field("security").val() !== "none";
    const gateway = isShown
      ? [line(`This gateway's certificate is ${own.file}, with the SHA-1 ${own.sha1}.`)]
      : [];
    return [line(error, "melsec-problem"), ...gateway];
  }
  return [
    line(`${product || "The server"} answered in ${milliseconds.toFixed(1)} ms.`, "melsec-success"),
    ...namespaces.map((uri, at) => line(`ns=${at} is ${uri}`)).slice(1),
  ];
}

export function prepareServerPage(id: string): void {
  const [result, testButton] = [$("#packml-ua-result"), $("#packml-ua-test")];
  let edits = 0;
  const setTrusted = (fingerprint: string): void => void field("trusted").val(fingerprint).trigger("change");

  async function test(): Promise<void> {
    const editsBefore = edits;
    testButton.prop("disabled", true);
    result.text("Connecting…");
    const answer = await askServer<Answer>("test", draftOf(id)).catch((thrown: unknown): Answer => ({
      error: (thrown as Error).message,
    }));
    testButton.prop("disabled", false);
    if (edits !== editsBefore) return;
    const certificate = answer.error ? answer.offer?.certificate : undefined;
    const trusted = lenientReader().read(() => fingerprintOf(field("trusted").val()));
    const isNew = certificate && certificate.sha256 !== trusted;
    // Two fingerprints at once would be mixed up.
    result.empty().append(linesOf(isNew ? { error: answer.error } : answer));
    if (!isNew) return;
    const trust = (): void => {
      setTrusted(certificate.sha256);
      void test();
    };
    result.append(trustQuestion(certificate, trust));
  }

  function refresh(): void {
    const trusted = String(field("trusted").val());
    $("#packml-ua-trusted").text(
      trusted ? `SHA-256: ${trusted}` : "None. Test connection shows the server's.",
    );
    $("#packml-ua-forget").toggle(trusted !== "");
    $("#packml-ua-clear").toggle(field("security").val() !== "encrypt" && field("user").val() !== "");
  }

  testButton.on("click", () => void test());
  $("#packml-ua-forget").on("click", () => setTrusted(""));
  $("#packml-ua-browse").on("click", () => {
    void pickNode(draftOf(id), "node").then((node) => node && result.text(`Its address is ${node.address}`));
  });
  $("#packml-ua-map").on("click", () =>
    RED.actions.invoke("packml:show-address-map", { id, connection: id }),
  );
  // A text field also raises "change" when Test connection takes the focus from it.
  const edited = (): void => {
    edits++;
    result.empty();
    refresh();
  };
  $("#packml-ua-server").on("input", edited);
  field("trusted").on("change", edited);
  refresh();
}
