import {
  type ArgumentMetadata,
  BadRequestException,
  Injectable,
  type Type,
  ValidationPipe,
} from '@nestjs/common';
import { ModuleRef } from '@nestjs/core';
import { useContainer, type ValidationError, type ValidatorOptions } from 'class-validator';
import { Hooks } from '../../common/hooks';
import { capitalise } from '../../common/text';
import { ignoredHookOf } from '../added-fields';
import { EMPTY_BODY, NOT_AN_OBJECT } from '../body/json-body';
import { ConstraintContainer } from './constraint-container';
import { matchBodyNames, matchParameterNames, type Shape, shapeOf } from './dto-fields';
import { InvalidFieldsException, problemsOf } from './invalid-fields.exception';
import { sealed } from './is-json-object.decorator';

/** Nest's own pipe, which also matches a body's names in any letter case, and gives the invalid-fields 400. */
@Injectable()
export class FieldValidationPipe extends ValidationPipe {
  private readonly constraints: ConstraintContainer;
  private readonly shapes = new WeakMap<Type, Shape>();

  constructor(private readonly moduleRef: ModuleRef) {
    super({
      transform: true,
      whitelist: true,
      forbidNonWhitelisted: true,
      exceptionFactory: (errors) => new InvalidFieldsException(problemsOf(errors)),
    });
    this.constraints = new ConstraintContainer(moduleRef);
  }

  override async transform(value: unknown, metadata: ArgumentMetadata): Promise<unknown> {
    if (!this.toValidate(metadata)) return this.transformPrimitive(value, metadata) as unknown;
    const shape = this.shapeOf(metadata.metatype as Type<object>);
    // A class without validation rules is only a type, and is not checked.
    if (shape.fields.length === 0) return value;

    const isBody = metadata.type === 'body';
    const given = asObject(value, metadata);
    const { known, problems } = isBody ? matchBodyNames(shape, given) : matchParameterNames(shape, given);
    for (const field of shape.jsonFields) if (field in known) known[field] = sealed(known[field]);
    let dto: unknown;
    try {
      dto = await super.transform(known, metadata);
    } catch (error) {
      if (!(error instanceof InvalidFieldsException)) throw error;
      problems.unshift(
        ...error.problems.map(([name, message]): [string, string] => [
          isBody ? capitalise(name) : name,
          message,
        ]),
      );
    }
    if (problems.length > 0) throw new InvalidFieldsException([...new Map(problems)]);
    return dto;
  }

  /** Checks a plain object as if it were a request's body or query, and throws the same 400. */
  toDto<Dto extends object>(
    metatype: Type<Dto>,
    value: unknown,
    type: 'body' | 'query' = 'body',
  ): Promise<Dto> {
    return this.transform(value, { type, metatype }) as Promise<Dto>;
  }

  protected override validate(
    dto: object,
    options?: ValidatorOptions,
  ): Promise<ValidationError[]> | ValidationError[] {
    // The container is global, and one process may hold several applications.
    useContainer(this.constraints);
    return super.validate(dto, options);
  }

  /** The fields that modules add depend on the application, so each pipe keeps shapes of its own. */
  private shapeOf(dto: Type<object>): Shape {
    let shape = this.shapes.get(dto);
    if (!shape) {
      const [own, hook] = [shapeOf(dto), ignoredHookOf(dto)];
      const added = hook ? this.moduleRef.get(Hooks, { strict: false }).of(hook) : [];
      const names = added.map(({ options }) => options.name.toLowerCase());
      this.shapes.set(dto, (shape = { ...own, ignored: new Set([...own.ignored, ...names]) }));
    }
    return shape;
  }
}

function asObject(value: unknown, { data }: ArgumentMetadata): Record<string, unknown> {
  if (typeof value === 'object' && value !== null && !Array.isArray(value))
    return value as Record<string, unknown>;
  if (data !== undefined) throw InvalidFieldsException.of(data, 'must be an object');
  throw new BadRequestException(value === undefined ? EMPTY_BODY : NOT_AN_OBJECT);
}
