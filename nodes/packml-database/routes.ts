import type { NodeAPI } from "node-red";
import { isRecord } from "../../lib/packml/input";
import { lenientReader } from "../../lib/packml/properties";
import { checkDatabase } from "../../lib/plant/database/check";
import { Database } from "../../lib/plant/database/database";
import { adminScript } from "../../lib/plant/database/script";
import { readDatabaseSettings, readName, type DatabaseSettings } from "../../lib/plant/database/settings";
import { parsePlace } from "../../lib/plant/summary/place";
import { addAdminRoute } from "../shared/admin-route";
import { MERGE_FIRST, STORED_PASSWORD, withEnvironment } from "../shared/dialog-settings";
import { databaseNode } from "./index";

const MOST_TESTS_AT_ONCE = 4;

interface Draft {
  given: Record<string, unknown>;
  deployed?: DatabaseSettings;
  places: string[];
}

/** A place that a variable gives is known only once it is deployed, so the running ones are added. */
function draftOf(RED: NodeAPI, body: unknown): Draft {
  const { id, settings, places } = isRecord(body) ? body : {};
  const node = databaseNode(RED, id);
  const { read } = lenientReader();
  const drafted = (Array.isArray(places) ? places : []).flatMap(
    (place) => read(() => parsePlace(place)) ?? [],
  );
  return {
    given: { ...withEnvironment(RED, isRecord(settings) ? settings : {}, node) },
    deployed: node?.database instanceof Database ? node.database.settings : undefined,
    places: [...new Set([...drafted, ...(node?.places ?? [])])].sort(),
  };
}

function settingsOf({ given, deployed }: Draft): DatabaseSettings {
  const settings = readDatabaseSettings(given);
  if (settings.password !== STORED_PASSWORD) return settings;
  const isSameServer = deployed?.host === settings.host && deployed.port === settings.port;
  if (isSameServer && (settings.tls === deployed.tls || deployed.tls === "off"))
    return { ...settings, password: deployed.password };
  throw new Error(
    `Type the password again. The saved one is sent only to the deployed server, with its TLS. ${MERGE_FIRST}`,
  );
}

/** What the database's dialog asks of the server. */
export function addDatabaseRoutes(RED: NodeAPI): void {
  let running = 0;
  addAdminRoute(RED, {
    method: "post",
    path: "/packml-database/test",
    permission: "packml-database.write",
    async answer(request) {
      const draft = draftOf(RED, request.body);
      const database = new Database(settingsOf(draft));
      if (running === MOST_TESTS_AT_ONCE)
        throw new Error(`${running} tests are under way. Try again when they end.`);
      running++;
      return { found: await checkDatabase(database, draft.places).finally(() => running--) };
    },
  });
  addAdminRoute(RED, {
    method: "post",
    path: "/packml-database/script",
    permission: "packml-database.write",
    answer(request) {
      const { given, places } = draftOf(RED, request.body);
      return { script: adminScript(readName("User", given.user), places), places };
    },
  });
}
