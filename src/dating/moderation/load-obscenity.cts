// Loaded on first use, as Ajv is in tools/load-ajv.cts: it would add 60 ms to every start.
module.exports = () => Reflect.get(module, 'require')?.call(module, 'obscenity') ?? require('obscenity');
