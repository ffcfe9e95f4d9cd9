import { Injectable, type Type } from '@nestjs/common';
import { ValidateIf } from 'class-validator';
import { DataSource } from 'typeorm';
import type { SignedInCaller } from '../../auth/caller';
import { EXTENDS_ME, UPDATES_ME } from '../../auth/me-field.decorator';
import { Person } from '../../auth/person.entity';
import { Hooks } from '../../common/hooks';
import { rowLock } from '../../database/dialect';
import { FieldValidationPipe } from '../../http/validation/validation.pipe';
import { type MeDto, toMeDto, UpdateMeDto } from '../dto/me.dto';
import { erasedMeanwhile } from '../member';

type Fields = Record<string, unknown>;

/** `/api/me`, with the fields that modules add through `@ExtendsMe()` and `@UpdatesMe()`. */
@Injectable()
export class MeService {
  private changesDto?: Type;

  constructor(
    private readonly dataSource: DataSource,
    private readonly validation: FieldValidationPipe,
    private readonly hooks: Hooks,
  ) {}

  async show(caller: SignedInCaller): Promise<MeDto & Fields> {
    const me: MeDto & Fields = { ...toMeDto(caller) };
    for (const { call, options } of this.hooks.of(EXTENDS_ME))
      me[options.name] = (await call(caller)) ?? null;
    return me;
  }

  /** Validates `body` here and not in the pipe, because its fields depend on which modules are loaded. */
  async update(body: unknown, caller: SignedInCaller): Promise<MeDto & Fields> {
    const metatype = (this.changesDto ??= this.buildChangesDto());
    const changes = (await this.validation.transform(body, { type: 'body', metatype })) as Fields | undefined;
    return this.dataSource.transaction(async (tx) => {
      const where = { id: caller.person.id };
      const person = await tx.findOne(Person, { where, lock: rowLock(tx, 'pessimistic_write') });
      if (!person) erasedMeanwhile();
      for (const { call, options } of this.hooks.of(UPDATES_ME)) {
        const value = changes?.[options.name];
        if (value !== undefined) await call({ ...caller, person }, value);
      }
      return this.show({ ...caller, person: await tx.findOneByOrFail(Person, where) });
    });
  }

  /** Each application has a subclass of its own, because the rules depend on its modules. */
  private buildChangesDto(): Type {
    class WithRules extends UpdateMeDto {}
    const ifSent = ValidateIf((_dto, value) => value !== undefined);
    for (const { options } of this.hooks.of(UPDATES_ME))
      for (const rule of [...options.rules.toReversed(), ifSent]) rule(WithRules.prototype, options.name);
    return WithRules;
  }
}
