import { randomBytes } from 'node:crypto';
import type { INestApplicationContext } from '@nestjs/common';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { present } from '../common/collections';
import { UserError } from '../common/user-error';
import { readLocalSources } from '../config/read-sources';
import { Settings } from '../config/settings';
import { toLayer } from '../config/setting-names';
import { loadSettings } from '../config/configuration';
import { processSurroundings, type Surroundings } from '../config/surroundings';
import { identityOf, looksLikeAddress, mailIdentityOf } from './identity';
import { OWN_ISSUER, signOwnToken } from './own-tokens';

const SECRET_BYTES = 48;
const SECONDS_IN: Record<string, number> = { s: 1, m: 60, h: 3600, d: 86_400, w: 604_800, y: 31_536_000 };

interface TokenOptions {
  name?: string;
  email?: string;
  admin?: boolean;
  expires: number;
}

type Open = (surroundings: Surroundings) => Promise<INestApplicationContext>;

export function registerAuth(program: Command, open: Open): void {
  const auth = program.command('auth').description('set up sign-in, and revoke tokens');
  auth
    .command('init')
    .description('turn tokens on, by putting a random AUTH_SECRET into the secret store')
    .option('--print', 'only print a new secret, for a vault or the environment')
    .action(({ print }: { print?: boolean }) => (print ? console.log(newSecret()) : storeSecret()));
  auth
    .command('revoke')
    .description('end every token that USER has been given until now, and their personal feed')
    .argument(
      '<user>',
      'as in "coding-events token", or the address of someone who signs in by mail',
      parseUser,
    )
    .action((user: string) => revoke(user, open));

  program
    .command('token')
    .description('print a token, signed with AUTH_SECRET')
    .argument('<user>', 'who it is for; the same USER is always the same person', parseUser)
    .option('--name <name>', 'the username that other members see (default: USER)')
    .option('--email <address>', 'the address that the owners of joined events see')
    .option('--admin', 'may manage every event and tag')
    .addOption(
      new Option('--expires <time>', 'such as 15m, 12h or 1y')
        .argParser(parseDuration)
        .default(parseDuration('30d'), '30d'),
    )
    .action(printToken);
}

export function parseUser(text: string): string {
  if (text.trim() === '') throw new InvalidArgumentError('It must not be empty.');
  return text.trim();
}

function parseDuration(text: string): number {
  const [, amount, unit = ''] = /^([1-9]\d{0,5})\s*([smhdwy])$/.exec(text) ?? [];
  const seconds = SECONDS_IN[unit];
  if (!seconds) throw new InvalidArgumentError('Give a number and one of s, m, h, d, w and y, such as 30d.');
  return Number(amount) * seconds;
}

function newSecret(): string {
  // Hex never starts with a hyphen, which a command line would take for an option.
  return randomBytes(SECRET_BYTES).toString('hex');
}

function storeSecret(): void {
  const { store, isProduction, weak, strong } = readLocalSources(processSurroundings());
  if (isProduction)
    throw new UserError('production reads no secret store; use --print, and put the secret into your vault');
  const layers = [...weak, toLayer(store.path, store.entries()), ...strong];
  const existing = layers.findLast(({ values }) => values.has('AUTH_SECRET'));
  if (existing) return console.log(`AUTH_SECRET is set already (${existing.source}), and was kept.`);
  store.set('AUTH_SECRET', newSecret());
  console.log(
    `Saved a new AUTH_SECRET in ${store.path}\nRestart the service, then run: coding-events token USER`,
  );
}

async function printToken(user: string, { expires, ...claims }: TokenOptions): Promise<void> {
  const { AUTH_SECRET } = await loadSettings(processSurroundings());
  if (!AUTH_SECRET) throw new UserError('AUTH_SECRET is not set; run "coding-events auth init" first');
  console.log(await signOwnToken(AUTH_SECRET, { user, seconds: expires, ...claims }));
}

async function revoke(user: string, open: Open): Promise<void> {
  const { PeopleService } = await import('./people.service');
  const app = await open(processSurroundings());
  try {
    // A revocation stores a person, and open mode refuses to start on a database that holds people.
    if (!app.get(Settings).AUTH_SECRET)
      throw new UserError('AUTH_SECRET is not set, so there is no token to revoke');
    const people = app.get(PeopleService);
    const identities = [present(identityOf({ iss: OWN_ISSUER, sub: user }))];
    if (looksLikeAddress(user)) identities.push(mailIdentityOf(user.toLowerCase()));
    const known = await Promise.all(identities.map((identity) => people.findByIdentity(identity)));
    if (!known.some(Boolean))
      console.error('warning: this USER has never used a token here; check the spelling');
    for (const identity of identities) await people.revokeTokens(identity);
    console.log('Revoked the tokens. One that is made from the next second on will work.');
  } finally {
    await app.close();
  }
}
