import { InvalidArgumentError } from 'commander';
import { attempt, UserError } from '../common/user-error';
import { DECLARED_SETTINGS } from './setting.decorator';
import type { Settings } from './settings';

/** Checks a flag by the rule of its setting, so that a bad value is reported as a wrong command line. */
export function checkedAs(name: keyof Settings): (text: string) => string {
  return (text) => {
    const result = attempt(() => DECLARED_SETTINGS.get(name)?.parse(text));
    if (result instanceof UserError) throw new InvalidArgumentError(`It ${result.message}.`);
    return text;
  };
}
