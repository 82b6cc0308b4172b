import { z } from 'zod';
import { defineTool } from '../../tools/tool.js';
import { routing } from '../routing/index.js';
import { isEnglish } from '../rules/is-english.js';
import { rewriteBio } from '../rules/rewrite-bio.js';
import { bioBrief, MAX_BIO_CHARACTERS, refuseContactDetails, tidyBio, toneSchema } from '../writing/bio.js';
import { countCharacters } from '../writing/characters.js';
import { generatedBy, profileText } from '../writing/fields.js';
import { paragraphs } from '../writing/phrasing.js';
import { asData, instructionsFor, WRITING_TEMPERATURE } from '../writing/prompt.js';

const result = z.object({
  original: z.string(),
  improved: z.string().min(1),
  tone: toneSchema,
  characterCount: z.int().max(MAX_BIO_CHARACTERS),
  maxCharacters: z.literal(MAX_BIO_CHARACTERS),
  generatedBy,
});

export const improveBio = defineTool({
  name: 'improveBio',
  description:
    'Rewrite your dating bio in a witty, sincere, adventurous or intellectual tone. Use it to improve, polish or fix a bio whose text the user has given.',
  parameters: z.object({
    currentBio: profileText.describe('your current bio'),
    tone: toneSchema.default('witty').describe('the tone of the new bio'),
  }),
  result,
  tiers: ['premium'],
  readOnly: true,
  ...routing.improveBio,

  async execute({ currentBio, tone }, { generate }): Promise<z.infer<typeof result>> {
    refuseContactDetails(currentBio);
    const answer = await generate({
      instructions: instructionsFor(`Rewrite a dating bio. ${bioBrief(tone)} Reply with the new bio alone.`),
      prompt: asData({ bio: currentBio }),
      temperature: WRITING_TEMPERATURE,
    });
    const written = answer.ok ? tidyBio(answer.value) : undefined;
    const improved = written ?? rewriteBio(currentBio, tone);
    return {
      original: currentBio,
      improved,
      tone,
      characterCount: countCharacters(improved),
      maxCharacters: MAX_BIO_CHARACTERS,
      generatedBy: written ? 'model' : 'rules',
    };
  },

  render({ original, improved, tone, characterCount, maxCharacters, generatedBy }) {
    if (generatedBy === 'rules' && !isEnglish(original)) {
      return paragraphs(
        'No model wrote this, and my rules only write English, so I have just tidied your bio:',
        improved,
        'To make it stronger, add one specific detail and end on a question.',
      );
    }
    return paragraphs(
      `Here is a more ${tone} take on your bio (${characterCount} of ${maxCharacters} characters):`,
      improved,
      generatedBy === 'rules' &&
        'No model wrote this: I built it from your own words with simple rules, so change whatever does not sound like you.',
    );
  },
});
