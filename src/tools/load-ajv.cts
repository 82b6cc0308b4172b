// CommonJS, for a `require` that is synchronous, waits for its first use, and that a bundler can follow.
// It has no type syntax, because Vite does not compile .cts files: json-schema.ts gives the types.
module.exports = {
  'draft-07': () => require('ajv'),
  '2019-09': () => require('ajv/dist/2019.js'),
  '2020-12': () => require('ajv/dist/2020.js'),
  formats: () => require('ajv-formats'),
};
