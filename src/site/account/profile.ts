import type { MeService, SignedInCaller } from '../../index';

export interface Profile {
  mail: boolean;
  following: boolean;
}

/** Other modules add these fields to `/api/me`, so its type does not list them. */
export async function profileOf(me: MeService, caller: SignedInCaller): Promise<Profile> {
  const { mail, following } = (await me.show(caller)) as Partial<Profile>;
  return { mail: mail === true, following: following === true };
}
