import { ForbiddenException } from '@nestjs/common';
import type { FastifyInstance } from 'fastify';
import { isLoopback } from '../common/loopback';
import { UserError } from '../common/user-error';
import type { Settings } from '../config/settings';
import { hostNameOf } from '../http/request-origin';
import type { PeopleService } from './people.service';

// With no auth setting, anyone may write. These checks therefore keep the service reachable only from its own machine.

function refuse(situation: string): never {
  throw new UserError(
    `with no auth setting anyone may write, so the service does not start ${situation}.\n` +
      '  Turn tokens on: set AUTH_SECRET ("coding-events auth init"), or AUTH_DISCOVERY_URL and AUTH_AUDIENCE.\n' +
      '  Or set AUTH=off, if open access is what you mean.',
  );
}

export function refuseExposure(settings: Settings): void {
  if (!isLoopback(settings.HOST)) refuse(`on HOST ${settings.HOST}`);
  if (settings.isProduction) refuse('in production');
}

/** A database with people in it was used with tokens, so `AUTH_SECRET` has probably gone missing. */
export async function refuseDatabaseWithPeople(people: PeopleService): Promise<void> {
  if (await people.hasAny()) refuse('on a database that holds people');
}

/** Stops DNS rebinding, where a web page reaches localhost under a name of its own. */
export function useHostCheck(fastify: FastifyInstance, { PUBLIC_URL }: Settings, exemptRoute: string): void {
  const publicName = PUBLIC_URL && new URL(PUBLIC_URL).hostname;
  let lastAllowed: string | undefined;
  const isAllowed = (host = ''): boolean => {
    if (host === lastAllowed) return true;
    const name = hostNameOf(host);
    if (name === undefined || (name !== publicName && !isLoopback(name))) return false;
    lastAllowed = host;
    return true;
  };
  fastify.addHook('onRequest', (request, _reply, done) => {
    // `request.host` differs from the header only when a trusted proxy has forwarded another host.
    if (
      (isAllowed(request.headers.host) && isAllowed(request.host)) ||
      request.routeOptions.url === exemptRoute
    )
      return done();
    done(
      new ForbiddenException(
        'open mode answers only to a loopback Host; set PUBLIC_URL, turn tokens on, or set AUTH=off',
      ),
    );
  });
}
