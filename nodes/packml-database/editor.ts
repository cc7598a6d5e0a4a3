import { DATABASE, readCertificates, readHost, readName } from "../../lib/plant/database/settings";
import { defaultsOf, showDefaults } from "../shared/editor/defaults";
import { nodeEditor } from "../shared/editor/node-editor";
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
  },
});
