import { Controller, Post } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { type Caller, CurrentCaller } from '../../../src/auth/caller';
import { EventEditor } from '../../../src/events/editing/event-editor';
import { EventRights } from '../../../src/events/editing/event-rights';
import { Id } from '../../../src/http/id.param';

@Controller('api/renamings')
export class RenamingController {
  constructor(
    private readonly editor: EventEditor,
    private readonly rights: EventRights,
    private readonly dataSource: DataSource,
  ) {}

  @Post(':id')
  rename(@Id('event') id: number, @CurrentCaller() caller: Caller): Promise<void> {
    return this.dataSource.transaction(async (tx) => {
      const event = await this.editor.lock(tx, id);
      await this.rights.assertMayChange(caller, event);
      this.rights.assertMayDelete(caller, event);
      await this.editor.apply(tx, event, { title: 'A renamed event' }, { actorId: caller.person?.id });
    });
  }
}
