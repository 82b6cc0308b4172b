import { readAttachments } from '../../src/attachments.js';

const STARTS = {
  'image/png': '\x89PNG\r\n\x1a\n',
  'image/jpeg': '\xff\xd8\xff\xe0',
  'image/gif': 'GIF89a',
  'image/webp': 'RIFF\0\0\0\0WEBP',
  'application/pdf': '%PDF-1.7\n',
};

/** An attachment as `POST /chat` takes it: its type's signature, then `contents`, padded to `size` bytes. */
export function attachment(name, mediaType, contents = name, size = 0) {
  const bytes = Buffer.concat([Buffer.from(STARTS[mediaType] ?? '', 'latin1'), Buffer.from(contents)]);
  const padding = Buffer.alloc(Math.max(0, size - bytes.length), 'x');
  return { name, mediaType, data: Buffer.concat([bytes, padding]).toString('base64') };
}

export const png = (name = 'photo.png', size = 0) => attachment(name, 'image/png', name, size);
export const pdf = (name = 'terms.pdf') => attachment(name, 'application/pdf');
export const dataUrl = ({ mediaType, data }) => `data:${mediaType};base64,${data}`;

/** An attachment as the router holds it. */
export const loaded = (file) => readAttachments([file], Number.POSITIVE_INFINITY)[0];
export const textFile = (text, name = 'notes.txt') => loaded(attachment(name, 'text/plain', text));

/** The data URLs in a request to either API, in their order. */
export const filesSent = (body) =>
  (body.messages ?? body.input)
    .flatMap(({ content }) => (Array.isArray(content) ? content : []))
    .flatMap((part) => part.image_url?.url ?? part.image_url ?? (part.file ?? part).file_data ?? []);

/** An `onMessage` that drops all but text files, and hides the card numbers in those. */
export const redactor = ({ attachments }) => ({
  attachments: attachments
    .filter(({ text }) => text !== undefined)
    .map((file) => ({ ...file, data: Buffer.from(file.text.replace(/\d{16}/g, '[card]')) })),
});
