import { ApiSchema } from '@nestjs/swagger';

@ApiSchema({ name: 'PersonalFeed' })
export class PersonalFeedDto {
  /** Subscribe to this in a calendar program. It needs no token, so keep it to yourself. */
  url: string;
}
