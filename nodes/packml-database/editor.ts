import { DATABASE, readCertificates, readHost, readName } from "../../lib/plant/database/settings";
import { placesFor } from "../packml-plant/editor/places";
import { adminRequest } from "../shared/editor/admin-request";
import { defaultsOf, showDefaults } from "../shared/editor/defaults";
import { download } from "../shared/editor/download";
import { nodeEditor } from "../shared/editor/node-editor";
import { prepareTestButton } from "../shared/editor/test-button";
import { problemOf } from "../shared/editor/ticks";
import { explained } from "../shared/editor/validators";

interface Properties {
  name: string;
  host: string;
  port: number;
  database: string;
  tls: string;
  ca: string;
}

const checkedBy = (read: (value: unknown) => unknown): ReturnType<typeof explained> =>
  explained((value) => problemOf(() => read(value)));

const FIELDS = ["host", "port", "database", "user", "password", "tls", "ca"];

const field = (name: string): JQuery => $(`#node-config-input-${name}`);

/** The dialog as it stands, with the places of the plant nodes that name this database. */
function draftOf(id: string): object {
  return {
    id,
    settings: Object.fromEntries(FIELDS.map((name) => [name, field(name).val()])),
    places: placesFor(id),
  };
}

async function saveScript(id: string): Promise<string> {
  const answer = await adminRequest<{ script: string; places: string[] }>(
    "packml-database/script",
    draftOf(id),
  );
  download("packml.sql", answer.script, "application/sql");
  return answer.places.length > 0
    ? `Saved packml.sql. It lets this user write the rows of ${answer.places.join(", ")}.`
    : "Saved packml.sql. It lets this user only read, as no plant node with a place names this database. For a gateway, enter the place in its plant node, and open the database from there.";
}

function prepareDialog(id: string): void {
  const shared = { result: $("#packml-database-result"), fields: $("#packml-database-fields") };
  prepareTestButton({
    ...shared,
    button: $("#packml-database-test"),
    waiting: "Connecting…",
    test: async () => (await adminRequest<{ found: string }>("packml-database/test", draftOf(id))).found,
  });
  prepareTestButton({
    ...shared,
    button: $("#packml-database-script"),
    waiting: "",
    test: () => saveScript(id),
  });
  const showCa = (): void =>
    void $("#packml-database-ca").toggle(field("tls").val() === "verify" || field("ca").val() !== "");
  field("tls").on("change", showCa);
  showCa();
}

export default nodeEditor<Properties, { user: string; password: string }>({
  category: "config",
  icon: "packml-database.svg",
  defaults: {
    name: { value: "" },
    host: { value: "", validate: checkedBy(readHost) },
    ...defaultsOf(DATABASE),
    database: { value: "", validate: checkedBy((value) => readName("Database", value)) },
    ca: { value: "", validate: checkedBy(readCertificates) },
  },
  credentials: { user: { type: "text" }, password: { type: "password" } },
  label() {
    return this.name || (this.host ? `${this.database} on ${this.host}` : "PostgreSQL");
  },
  oneditprepare() {
    showDefaults(this);
    prepareDialog(this.id);
  },
});
