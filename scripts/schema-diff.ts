import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { PrismaPg } from "@prisma/adapter-pg";
import { bindMigrationAwareSqlAdapterFactory, ColumnTypeEnum } from "@prisma/driver-adapter-utils";
import * as bindings from "@prisma/schema-engine-wasm/schema_engine_bg";
import pg from "pg";
import { packagePath } from "../libs/base/installation.ts";

/** Postgres's `"char"` and `name[]`, which the catalogue uses and Prisma's adapter doesn't know. */
const CATALOGUE_TYPES = new Map([
  [18, 25],
  [1003, 1009],
]);

await loadEngine();

/** Postgres 18 lists NOT NULL among a table's constraints, whose kind the engine reads only as a character. */
class CatalogueAdapter extends PrismaPg {
  override async connect() {
    const adapter = await super.connect();
    const queryRaw = adapter.queryRaw.bind(adapter);
    adapter.queryRaw = async (query) => {
      const result = await queryRaw(query);
      if (result.columnNames.includes("constraint_definition")) {
        result.columnTypes[result.columnNames.indexOf("constraint_type")] = ColumnTypeEnum.Character;
      }
      return result;
    };
    return adapter;
  }
}

/**
 * The SQL that would bring the database at `url` to the Prisma schema; empty when they agree. Prisma's CLI
 * can't do this without its downloaded engine (it prints nothing, and succeeds), so its WebAssembly one is used.
 */
export async function diffSchema(url: string): Promise<string> {
  const folder = packagePath("prisma");
  const files = readdirSync(folder)
    .filter((name) => name.endsWith(".prisma"))
    .map((path) => ({ path, content: readFileSync(join(folder, path), "utf8") }));

  const pool = catalogueReadingPool(url);
  try {
    const engine = await bindings.SchemaEngine.new(
      { datamodels: files.map(({ path, content }) => [path, content]) },
      () => {},
      bindMigrationAwareSqlAdapterFactory(new CatalogueAdapter(pool)),
    );
    const { exitCode, stdout } = await engine.diff({
      from: { tag: "schemaDatasource", files, configDir: folder },
      to: { tag: "schemaDatamodel", files },
      script: true,
      exitCode: true,
      filters: { externalTables: [], externalEnums: [] },
    });
    return exitCode === 0 ? "" : (stdout ?? "");
  } finally {
    await pool.end();
  }
}

async function loadEngine(): Promise<void> {
  const folder = dirname(createRequire(import.meta.url).resolve("@prisma/schema-engine-wasm"));
  const code = readFileSync(join(folder, "schema_engine_bg.wasm"));
  const { instance } = await WebAssembly.instantiate(code, { "./schema_engine_bg.js": bindings });
  bindings.__wbg_set_wasm(instance.exports);
  (instance.exports.__wbindgen_start as () => void)();
}

function catalogueReadingPool(url: string): pg.Pool {
  const pool = new pg.Pool({ connectionString: url });
  pool.on("connect", (client) => {
    (client as unknown as pg.Client).connection.prependListener(
      "rowDescription",
      ({ fields }: { fields: pg.FieldDef[] }) => {
        for (const field of fields)
          field.dataTypeID = CATALOGUE_TYPES.get(field.dataTypeID) ?? field.dataTypeID;
      },
    );
  });
  return pool;
}
