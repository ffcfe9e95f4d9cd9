import { Injectable } from '@nestjs/common';
import type { SignedInCaller } from '../auth/caller';
import { signsInByMail } from '../auth/identity';
import { UpdatesMe } from '../auth/me-field.decorator';
import { PeopleService } from '../auth/people.service';
import { usernameProblem } from '../auth/person-details';
import { usernameOf } from '../auth/person.entity';
import { InvalidFieldsException } from '../http/validation/invalid-fields.exception';
import { trimmed } from '../http/validation/transforms';

@Injectable()
export class Usernames {
  constructor(private readonly people: PeopleService) {}

  /**
   * A client may send back all that it received. So for a person who cannot change their username, the field is ignored
   * and not refused.
   */
  @UpdatesMe('username', {
    type: 'string',
    minLength: 1,
    description:
      'Up to 100 characters, for those who sign in by mail. For others it is ignored: their token names them.',
  })
  protected async change({ person }: SignedInCaller, value: unknown): Promise<void> {
    const name = trimmed(value);
    if (!signsInByMail(person) || name === usernameOf(person)) return;
    const problem = usernameProblem(name);
    if (problem) throw InvalidFieldsException.of('username', problem);
    await this.people.rename(person, name as string);
  }
}
