import { type Compilable, type Dialect, DummyDriver, Kysely } from 'kysely';
import type { Builder, Statement } from './database.js';

class Placeholder {
  constructor(readonly name: string) {}
}

/**
 * Compiles a query once, since building one costs more than running it. `build` is handed placeholders in
 * place of the values, so it may only pass them on. The result binds real values to them.
 */
export function prepare<Values extends object, Row>(
  build: (values: Values) => Compilable<Row>,
  mustChange?: number,
): (values: Values) => Statement<Row> {
  const placeholders = new Proxy({} as Values, { get: (_target, name) => new Placeholder(String(name)) });
  const { sql, parameters } = build(placeholders).compile();
  return (values) => ({
    sql,
    parameters: parameters.map((given) =>
      given instanceof Placeholder ? values[given.name as keyof Values] : given,
    ),
    mustChange,
  });
}

export function createBuilder(dialect: Omit<Dialect, 'createDriver'>): Builder {
  return new Kysely({ dialect: { ...dialect, createDriver: () => new DummyDriver() } });
}
