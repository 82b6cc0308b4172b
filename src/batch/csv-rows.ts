import { pipeline, Readable } from 'node:stream';
import { CsvError, parse } from 'csv-parse';
import { SetupError } from '../errors.js';
import { mendValue } from '../tools/mend-value.js';
import type { ToolSpec } from '../tools/registry.js';
import { cellNumber } from './cell-number.js';
import { CSV_OPTIONS, type CsvHeader, findHeader } from './csv-header.js';
import { MAX_ROW_CHARS } from './lines-of.js';
import type { InputRow, RowSource } from './row.js';
import type { TextFile } from './text-file.js';

/** `head` is the start of the file's text. */
export function csvRows(file: TextFile, head: string, tool: ToolSpec): RowSource {
  const header = findHeader(head, tool, file.path);
  return {
    columns: header.columns.map(({ name }) => name),
    ignored: header.columns.filter(({ isArgument }) => !isArgument).map(({ name }) => name),
    async *rows() {
      for await (const cells of recordsOf(file, header)) {
        if (cells.some((cell) => cell.trim())) yield rowOf(cells, header, tool);
      }
    },
  };
}

async function* recordsOf(file: TextFile, { delimiter, skip }: CsvHeader): AsyncGenerator<string[]> {
  const parser = parse({ ...CSV_OPTIONS, delimiter, from: skip + 1, max_record_size: MAX_ROW_CHARS });
  try {
    // A failure of either stream comes out of the iteration.
    yield* pipeline(Readable.from(file.chunks(), { objectMode: false }), parser, () => {});
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const cause =
      error.code === 'CSV_QUOTE_NOT_CLOSED' ? 'a quote is opened and never closed' : error.message;
    throw new SetupError(
      `${file.path} is not valid CSV at spreadsheet row ${parser.info.records + 1}: ${cause}.`,
    );
  }
}

function rowOf(cells: string[], { columns, delimiter }: CsvHeader, tool: ToolSpec): InputRow {
  const filled = columns.flatMap((column, at) => (cells[at]?.trim() ? { ...column, cell: cells[at] } : []));
  const valuesOf = (chosen: typeof filled) =>
    Object.fromEntries(chosen.map(({ name, cell }) => [name, cell]));
  const input = valuesOf(filled);
  if (cells.slice(columns.length).some((cell) => cell.trim())) {
    const problem = `The row has more cells than the header. Put quotes around a value that holds ${JSON.stringify(delimiter)}.`;
    return { input, problem };
  }
  const given = valuesOf(filled.filter(({ isArgument }) => isArgument));
  const mend = (values: object) =>
    mendValue(values, tool.parameters, { scalars: true }) as Record<string, unknown>;
  const numbers = Object.entries(given).flatMap(([name, cell]) => {
    const number = cellNumber(cell, delimiter);
    return number && !('plain' in number && number.plain === cell) ? { name, ...number } : [];
  });
  // Where a "0" does not become a number the tool takes text, and the cell stays as it was typed.
  const probed = mend(Object.fromEntries(numbers.map(({ name }) => [name, '0'])));
  for (const number of numbers.filter(({ name }) => probed[name] === 0)) {
    if ('doubt' in number) return { input, problem: `${number.name}: ${number.doubt}` };
    given[number.name] = number.plain;
  }
  const args = mend(given);
  return { input: { ...input, ...args }, args };
}
