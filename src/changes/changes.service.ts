import { Injectable } from '@nestjs/common';
import { ChangeLog } from './change-log';
import { type ChangesDto, type ChangesQueryDto, cursorOf, positionOf, toChangeDto } from './dto/changes.dto';

@Injectable()
export class ChangesService {
  constructor(private readonly log: ChangeLog) {}

  async list({ after, limit = 100 }: ChangesQueryDto, showPeople: boolean): Promise<ChangesDto> {
    const position = positionOf(after);
    if (!position) return { changes: [], cursor: cursorOf(await this.log.head()), more: false };
    const found = await this.log.after(position, limit + 1);
    const changes = found.slice(0, limit);
    return {
      changes: changes.map((change) => toChangeDto(change, showPeople)),
      cursor: cursorOf(changes.at(-1) ?? position),
      more: found.length > limit,
    };
  }
}
