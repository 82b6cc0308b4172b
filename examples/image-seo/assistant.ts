import { extname } from 'node:path';
import { codeStep, defineAssistant, defineTool, keep, modelStep, sequence, withFallback } from 'tool-router';
import { z } from 'zod';

const image = z.object({ file: z.string(), caption: z.string().min(1).describe('what the image shows') });
const facts = z.object({ subject: z.string(), details: z.array(z.string()) });
const texts = z.object({ altText: z.string().min(1).max(125), title: z.string().min(1).max(60) });
const seo = texts.extend({
  fileName: z.string(),
  tags: z.array(z.string()),
  generatedBy: z.enum(['model', 'rules']),
});

type Image = z.infer<typeof image>;

const wordsOf = (text: string) => text.toLowerCase().match(/[\p{L}\d]+/gu) ?? [];
const fileNameOf = (title: string, file: string) => wordsOf(title).join('-') + extname(file).toLowerCase();

const extract = modelStep({
  name: 'extract',
  prompt: ({ caption }: Image) =>
    `Name the subject and the details in this image caption. Invent nothing.\n${caption}`,
  schema: facts,
  temperature: 0,
});

const optimise = modelStep({
  name: 'optimise',
  prompt: (input: { facts: z.infer<typeof facts> }) =>
    `Write alt text and a title for: ${JSON.stringify(input.facts)}`,
  schema: texts,
  temperature: 0.5,
});

const tag = modelStep({
  name: 'tag',
  prompt: (input: { texts: z.infer<typeof texts> }) =>
    `Give search tags for this image: ${input.texts.altText}`,
  schema: z.object({ tags: z.array(z.string()).min(1).max(8) }),
  temperature: 0,
});

const byModel = sequence(
  keep('facts', extract),
  keep('texts', optimise),
  keep('tagged', tag),
  async ({ file, texts, tagged }) => ({
    ...texts,
    ...tagged,
    fileName: fileNameOf(texts.title, file),
    generatedBy: 'model',
  }),
);

const byRules = codeStep('rules', ({ file, caption }: Image) => {
  const title = caption.slice(0, 60);
  const tags = wordsOf(caption).filter((word) => word.length > 4);
  return {
    altText: caption.slice(0, 125),
    title,
    fileName: fileNameOf(title, file),
    tags,
    generatedBy: 'rules',
  };
});

export default defineAssistant({
  name: 'image SEO',
  instructions: 'You prepare product images for search engines.',
  tools: [
    defineTool({
      name: 'optimiseImage',
      description: 'Write alt text, a title, a file name and tags for an image, from its caption.',
      parameters: image,
      readOnly: true,
      execute: withFallback(seo, byModel, byRules),
    }),
  ],
});
