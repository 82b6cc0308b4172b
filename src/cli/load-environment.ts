import { addToEnvironment, readEnvironment, SETTING_NAMES, type SettingsInput } from '../config.js';
import { misspeltSettings } from '../router/setup-warnings.js';
import { readEnvFile } from './env-file.js';

/**
 * The settings of the environment, then of `.env`, whose variables the assistant's code gets too. Doubts go to
 * standard error at once, since one may be why the settings are then refused.
 */
export function loadEnvironment(envFile = '.env'): SettingsInput {
  const real = readEnvironment();
  const { values, doubts } = readEnvFile(envFile);
  const fromFile = Object.fromEntries(Object.entries(values).filter(([, value]) => value.trim()));
  const all = { ...fromFile, ...real };

  const warnings = [
    ...doubts.flatMap(({ name, message }) => (name && Object.hasOwn(real, name) ? [] : message)),
    ...misspeltSettings(all),
  ];
  for (const warning of warnings) console.error(`tool-router: warning: ${warning}.`);

  addToEnvironment(fromFile);
  return Object.fromEntries(SETTING_NAMES.flatMap((name) => (name in all ? [[name, all[name]]] : [])));
}
