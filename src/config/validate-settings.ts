import { attempt, UserError } from '../common/user-error';
import { DECLARED_SETTINGS } from './setting.decorator';
import { DEFAULT_SOURCE, type SourcedValues } from './setting-names';
import { Settings } from './settings';

/** Throws one error that lists every bad setting with its source. */
export function validateSettings(values: SourcedValues): Settings {
  const parsed: Record<string, unknown> = {};
  const problems: string[] = [];
  for (const [name, { parse }] of DECLARED_SETTINGS) {
    const given = values.get(name);
    if (!given) continue;
    const value = (parsed[name] = attempt(() => parse(given.value)));
    const problem = value instanceof UserError ? value.message : conflictOf(name, values);
    if (problem) problems.push(`  ${name} (from ${given.source}) ${problem}`);
  }
  if (problems.length > 0) throw new UserError(['these settings need a change:', ...problems].join('\n'));
  const given = [...values].filter(([, { source }]) => source !== DEFAULT_SOURCE).map(([name]) => name);
  return Object.assign(new Settings(given), parsed);
}

function conflictOf(name: string, values: SourcedValues): string | undefined {
  const { needs, excludes } = DECLARED_SETTINGS.get(name) ?? {};
  const missing = [needs ?? []].flat().filter((other) => !values.has(other));
  if (missing.length > 0) return `needs ${missing.join(' and ')} as well`;
  const rival = excludes?.find((other) => values.has(other));
  return rival && `cannot be set together with ${rival}; remove one of them`;
}

/** Validates only the named settings. It is for the few settings that say where further sources are. */
export function validateSome<Name extends keyof Settings>(
  values: SourcedValues,
  ...names: Name[]
): Partial<Pick<Settings, Name>> {
  const wanted = new Set<string>(names);
  return validateSettings(new Map([...values].filter(([name]) => wanted.has(name))));
}
