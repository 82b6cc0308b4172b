// CommonJS, for a `require` that is synchronous, waits for its first use, and that a bundler can follow.
// It has no type syntax, because Vite does not compile .cts files: json-schema.ts gives the types.

// Under a loader such as tsx, Node 20's plain `require` fails on Ajv. In a bundle, `module` has no `require`.
const viaModule = (name = '') => Reflect.get(module, 'require')?.call(module, name);

module.exports = {
  'draft-07': () => viaModule('ajv') ?? require('ajv'),
  '2019-09': () => viaModule('ajv/dist/2019.js') ?? require('ajv/dist/2019.js'),
  '2020-12': () => viaModule('ajv/dist/2020.js') ?? require('ajv/dist/2020.js'),
  formats: () => viaModule('ajv-formats') ?? require('ajv-formats'),
};
