import { UserError } from '../common/user-error';
import type { Pairs } from './connection-keys';

/** Splits an ADO.NET connection string into keys and values. A quote is doubled inside a quoted value. */
export function parseConnectionString(text: string): Pairs {
  let at = 0;
  const take = (pattern: RegExp): string => {
    pattern.lastIndex = at;
    const found = pattern.exec(text)?.[0];
    if (found === undefined) {
      throw new UserError(
        'must be key=value pairs; put quotes around a value that holds ";", and double a quote inside it',
      );
    }
    at += found.length;
    return found;
  };
  const takeValue = (): string => {
    const quote = text[at];
    if (quote !== '"' && quote !== "'") return take(/[^;]*/y).trim();
    const quoted = take(quote === '"' ? /(?:"[^"]*")+/y : /(?:'[^']*')+/y);
    return quoted.slice(1, -1).replaceAll(quote + quote, quote);
  };

  const pairs: Pairs = [];
  while (at < text.length) {
    const key = take(/[^=;]+/y).trim();
    take(/=\s*/y);
    pairs.push([key, takeValue()]);
    take(/\s*(?:;[\s;]*|$)/y);
  }
  return pairs;
}
