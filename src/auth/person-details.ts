import { setTimeout as sleep } from 'node:timers/promises';
import { textProblem } from '../common/text';
import { type Identity, isRevoked, looksLikeAddress } from './identity';
import type { Person } from './person.entity';

const MAX_USERNAME_LENGTH = 100;
/** A stored time that is further ahead than this came from a wrong clock, and must not block every later token. */
const MAX_SECONDS_AHEAD = 86_400;

export const nowInSeconds = (): number => Math.floor(Date.now() / 1000);

/** Says what is wrong with a username that a person has typed, if anything. Trim the name first. */
export function usernameProblem(value: unknown): string | undefined {
  return (
    textProblem(value, { min: 1, max: MAX_USERNAME_LENGTH, singleLine: true }) ??
    (looksLikeAddress(value as string)
      ? 'must not be an e-mail address, since other members see it'
      : undefined)
  );
}

/** The person's columns that the token changes, or undefined if it changes none. */
export function newDetailsIn(identity: Identity, person?: Person): Partial<Person> | undefined {
  if (isRevoked(identity, person)) return undefined;
  const { name, email, issuedAt, signsInByMail } = identity;
  const isCurrent = isCurrentFor(identity, person);
  const details: Partial<Person> = {
    ...(name !== null && isCurrent && { name }),
    // For someone who signs in by mail, the address is the identity, so it is never out of date.
    ...(email !== null &&
      (isCurrent || signsInByMail) && { email, isEmailUnverified: identity.isEmailUnverified ? 1 : 0 }),
  };
  const isStored = Object.entries(details).every(
    ([field, value]) => person?.[field as keyof Person] === value,
  );
  if (isStored) return undefined;
  return isCurrent ? { ...details, detailsAsOf: issuedAt ?? null } : details;
}

/** When the person's name or address was last set, if that is known. */
export function detailsAsOf(person?: Person): number | undefined {
  const asOf = person?.detailsAsOf ?? Infinity;
  return asOf <= nowInSeconds() + MAX_SECONDS_AHEAD ? asOf : undefined;
}

function isCurrentFor({ issuedAt = -Infinity, signsInByMail }: Identity, person?: Person): boolean {
  const asOf = detailsAsOf(person);
  if (asOf === undefined) return true;
  // Signing in by mail stores the name at once. A token from the same second therefore has nothing new, and could only
  // undo a later change of name.
  return signsInByMail ? issuedAt > asOf : issuedAt >= asOf;
}

/** Call this before making a token, because a token from the same second as a revocation would count as revoked. */
export async function waitOutRevocation(person?: Person): Promise<void> {
  if (person?.tokensRevokedAt === nowInSeconds()) await sleep(1001 - (Date.now() % 1000));
}
