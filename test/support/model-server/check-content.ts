import assert from 'node:assert';

const IMAGE_STARTS = { png: /^iVBORw0KGg/, jpeg: /^\/9j\//, gif: /^R0lGOD/, webp: /^UklGR/ };

/** The parts of a message in Chat Completions. */
export function checkChatParts({ role, content }) {
  checkParts(role, content, {
    text: checkTextPart,
    image_url: ({ image_url }) => checkImage(image_url?.url),
    file: ({ file }) => checkFile(file ?? {}),
  });
}

/** The parts of a user's message in the Responses API. */
export function checkInputParts({ role, content }) {
  checkParts(role, content, {
    input_text: checkTextPart,
    input_image: ({ image_url, detail }) => {
      assert(['auto', 'low', 'high', 'original'].includes(detail), "An image needs a 'detail'.");
      checkImage(image_url);
    },
    input_file: checkFile,
  });
}

function checkParts(role, content, checks) {
  if (!Array.isArray(content)) return;
  assert(content.length > 0, "'content' must not be an empty array.");
  for (const part of content) {
    assert(Object.hasOwn(checks, part.type), `Invalid value for a part's type: '${part.type}'.`);
    assert(role === 'user' || part.type.endsWith('text'), "Only a 'user' message can hold an image or file.");
    checks[part.type](part);
  }
}

const checkTextPart = ({ text }) => assert(typeof text === 'string' && text.trim(), 'A text part is empty.');

/** The real API would download any other URL, which no request of ours may ask of it. */
function readDataUrl(url) {
  const [prefix, type] = /^data:([\w/.+-]+);base64,/.exec(typeof url === 'string' ? url : '') ?? [];
  assert(prefix, 'Expected a base64-encoded data URL.');
  const data = url.slice(prefix.length);
  assert(data && Buffer.from(data, 'base64').toString('base64') === data, 'The data is not valid base64.');
  return { type, data };
}

function checkImage(url) {
  const { type, data } = readDataUrl(url);
  assert(IMAGE_STARTS[type.replace('image/', '')]?.test(data), 'You uploaded an unsupported image.');
}

function checkFile({ filename, file_data }) {
  assert(filename, "Missing required parameter: 'filename'.");
  const { type } = readDataUrl(file_data);
  assert(type === 'application/pdf', `Invalid file data: unsupported MIME type '${type}'.`);
}
