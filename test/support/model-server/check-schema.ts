import assert from 'node:assert';

const NOT_AT_ROOT = ['anyOf', 'oneOf', 'allOf', 'enum', 'not'];
const NOT_IN_STRICT = `oneOf allOf not if then else propertyNames patternProperties dependentRequired
  dependentSchemas unevaluatedProperties minProperties maxProperties uniqueItems contains prefixItems`.split(
  /\s+/,
);
const STRICT_FORMATS = 'date-time time date duration email hostname ipv4 ipv6 uuid'.split(' ');

/** Throws what OpenAI says of a function's parameters or of a response format. */
export function checkSchema(schema, strict, label) {
  const must = (holds, fault) => assert(holds, `Invalid schema for ${label}: ${fault}.`);
  must(schema?.type === 'object', 'schema must be a JSON Schema of \'type: "object"\'');
  must(schema.properties, 'object schema missing properties');
  for (const keyword of NOT_AT_ROOT)
    must(!(keyword in schema), `'${keyword}' is not allowed at the top level`);

  const visit = (node) => {
    const types = [node.type].flat();
    must(!types.includes('array') || node.items !== undefined, 'array schema missing items');
    if (strict) checkStrictNode(node, types, must);
    const named = [node.properties, node.$defs, node.definitions].flatMap((group) =>
      Object.values(group ?? {}),
    );
    const listed = [node.items, node.anyOf, node.oneOf, node.allOf].flatMap((group) => group ?? []);
    for (const child of [...named, ...listed]) visit(child);
  };
  visit(schema);
}

function checkStrictNode(node, types, must) {
  must(node.type || node.anyOf || node.$ref, "schema must have a 'type' key");
  must(!node.$ref || Object.keys(node).length === 1, '$ref cannot have other keywords');
  must(!node.format || STRICT_FORMATS.includes(node.format), `'${node.format}' is not a valid format`);
  for (const keyword of NOT_IN_STRICT) must(!(keyword in node), `'${keyword}' is not permitted`);
  if (!types.includes('object')) return;
  must(
    node.additionalProperties === false,
    "'additionalProperties' is required to be supplied and to be false",
  );
  for (const key of Object.keys(node.properties ?? {})) {
    must(node.required?.includes(key), `'required' must include every key in properties. Missing '${key}'`);
  }
}
