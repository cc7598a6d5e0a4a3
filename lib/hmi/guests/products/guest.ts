import type { Product } from "../../../operator/products/book";
import { MAX_FILE_LENGTH, productsCsv } from "../../../operator/products/csv";
import { firstOutside } from "../../../operator/products/editing";
import type { Products } from "../../../operator/products/products";
import type { Setpoint } from "../../../operator/products/settings";
import { isWithin } from "../../../operator/range";
import { HttpError } from "../../http/reply";
import { Download } from "../../http/route";
import { decimalMarkOf } from "../../language/numbers";
import { answerTo } from "../answer";
import type { Guest } from "../guests";
import type { ProductRow, ProductValues, ProductsView, SetpointView } from "./protocol";

const byName = new Intl.Collator("en", { numeric: true });

function viewOf(products: Products): ProductsView {
  const { settings, setpoints } = products;
  const setpointView = (setpoint: Setpoint): SetpointView => {
    const value = setpoints.valueOf(setpoint);
    return { ...setpoint, value, isOutside: !isWithin(value, setpoint) };
  };
  return {
    product: products.selected?.name ?? null,
    differs: products.differsFromProduct,
    speed: setpointView(settings.speed),
    parameters: settings.parameters.map(setpointView),
    changeStates: settings.changeStates,
    editLevel: settings.editLevel,
    revision: products.book.revision,
    isSaved: products.isSaved,
  };
}

function valuesOf({ book, settings }: Products, name: unknown): ProductValues {
  const product = book.find(String(name));
  if (!product) throw new HttpError(404, `There is no product ${String(name).slice(0, 100)}`);
  return {
    ...product,
    values: settings.parameters.map((each) => product.values.get(each.name) ?? each.value),
  };
}

/** Anyone who sees the page may ask for the list and the file, so each is made once for each revision. */
function remembered<T>({ book }: Products, make: (sorted: Product[], key: string) => T): (key?: string) => T {
  let made = { revision: -1, byKey: new Map<string, T>() };
  return (key = "") => {
    if (made.revision !== book.revision) made = { revision: book.revision, byKey: new Map() };
    const result =
      made.byKey.get(key) ??
      make(
        book.all().sort((a, b) => byName.compare(a.name, b.name)),
        key,
      );
    made.byKey.set(key, result);
    return result;
  };
}

/** What a `packml-products` adds to its unit's panels. */
export function productsGuest(products: Products): Guest<"products"> {
  const list = remembered(products, (sorted): ProductRow[] =>
    sorted.map((product) => ({
      id: product.id,
      name: product.name,
      isOutside: firstOutside(products.valuesOf(product)) !== undefined,
    })),
  );
  const file = remembered(products, (sorted, mark) => productsCsv(sorted, products.settings, mark));
  return {
    read: () => viewOf(products),
    routes: {
      product: {
        method: "POST",
        maxBytes: 2 * MAX_FILE_LENGTH,
        handle: (call) => answerTo(() => products.take(call.body, call)),
      },
      products: { method: "GET", handle: () => ({ ...products.report(), products: list() }) },
      "product-values": { method: "GET", handle: ({ body }) => valuesOf(products, body.name) },
      "products.csv": {
        method: "GET",
        handle: ({ language }) => new Download("products.csv", file(decimalMarkOf(language))),
      },
    },
  };
}
