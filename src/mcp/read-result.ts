import { isDeepStrictEqual } from 'node:util';
import type { CallToolResult, ContentBlock } from '@modelcontextprotocol/client';
import { isRecord, tryParseJson } from '../tools/json.js';
import { outline } from '../tools/render.js';
import { cutText } from '../tools/shorten-json.js';
import { ToolError } from '../tools/tool-error.js';
import type { Secrets } from './secrets.js';

const MAX_RENDERED_CHARS = 4000;

/** A result as our tools give one: its text, its structured content, or `{text, data}` when they differ. */
export function readResult(result: CallToolResult, secrets: Secrets): unknown {
  const data = result.structuredContent ?? undefined;
  const text = result.content.map(textOf).join('\n');
  if (result.isError) {
    throw new ToolError(secrets.blank(text || JSON.stringify(data) || 'The tool failed and gave no reason.'));
  }
  if (data === undefined) return secrets.blankResult(text);
  // Servers repeat structured content as text for older clients. A model need not pay for both.
  const said = tryParseJson(text) ?? text;
  const isRepeat = text === '' || isDeepStrictEqual(said, data) || isDeepStrictEqual({ result: said }, data);
  return secrets.blankResult(isRepeat ? data : { text, data });
}

function textOf(block: ContentBlock): string {
  const sizeOf = (base64: string) => `${Buffer.byteLength(base64, 'base64')} bytes`;
  if (block.type === 'text') return block.text;
  if (block.type === 'resource_link') return `[link: ${block.name}, ${block.uri}]`;
  if (block.type !== 'resource') return `[${block.type}: ${block.mimeType}, ${sizeOf(block.data)}]`;
  const { resource } = block;
  return 'text' in resource ? resource.text : `[file: ${resource.uri}, ${sizeOf(resource.blob)}]`;
}

/** The reply when no model writes one: the server's own words, and JSON as a list. */
export function renderResult(result: unknown): string {
  const hasOwnWords = isRecord(result) && Object.keys(result).join() === 'text,data';
  const value = hasOwnWords ? result.text : result;
  const isJsonText = typeof value === 'string' && /^\s*[[{]/.test(value);
  const text = outline((isJsonText && tryParseJson(value)) || value).join('\n');
  return text.length > MAX_RENDERED_CHARS ? `${cutText(text, MAX_RENDERED_CHARS)}… (shortened)` : text;
}
