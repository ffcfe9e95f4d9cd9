import { Controller, Get, Header } from '@nestjs/common';
import { ApiOkResponse, ApiTags } from '@nestjs/swagger';
import { JsonApi } from '../http/media';
import { AllowSuspended, NeedsPerson } from './access.decorator';
import { CurrentCaller, type SignedInCaller } from './caller';
import { PeopleService } from './people.service';

@ApiTags('Members')
@NeedsPerson()
@JsonApi()
@Controller('api/me/data')
export class PersonalDataController {
  constructor(private readonly people: PeopleService) {}

  /** Download everything that is stored about you */
  @Get()
  @AllowSuspended()
  @Header('cache-control', 'private, no-store')
  @ApiOkResponse({
    description: 'One object, in which each module has a key of its own.',
    schema: { type: 'object', additionalProperties: true },
  })
  download(@CurrentCaller() { person }: SignedInCaller): Promise<Record<string, unknown>> {
    return this.people.dataOf(person.id);
  }
}
