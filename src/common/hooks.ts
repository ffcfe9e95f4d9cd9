import { Global, Injectable, Module, type OnModuleInit } from '@nestjs/common';
import { DiscoveryModule, DiscoveryService } from '@nestjs/core';
import { UserError } from './user-error';

const MARKS = Symbol('hook methods');
const ORDER = Symbol('hook order');

type AnyMethod = (...values: never[]) => unknown;

/** A method that a decorator has marked, bound to its provider. */
export interface Handler<Method extends AnyMethod, Options> {
  call: Method;
  /** What was passed to the decorator. */
  options: Options;
  /** The class and the method, such as `TalksService.forget`. */
  label: string;
}

interface Mark {
  hook: string;
  method: string | symbol;
  options: unknown;
}

/** A point at which the methods of other modules can run. `Method` is the signature of those methods. */
export class Hook<Method extends AnyMethod, Options = void> {
  /** This property only carries the type, and has no value. */
  declare readonly handler: Handler<Method, Options>;

  /** `name` is the name of the hook's decorator, and must be unique. */
  constructor(readonly name: string) {}

  /** Makes the decorator that marks a method for this hook. */
  mark(options: Options): MethodDecorator {
    return (prototype, method) => {
      const mark: Mark = { hook: this.name, method, options };
      Reflect.defineMetadata(MARKS, [...marksOf(prototype), mark], prototype);
    };
  }
}

/** Moves a hook method before (below 0) or after (above 0) the others, whose order is 0. */
export function HookOrder(order: number): MethodDecorator {
  return (prototype, method) => Reflect.defineMetadata(ORDER, order, prototype, method);
}

type Found = Handler<AnyMethod, unknown> & { order: number };

/** Finds the marked methods of all providers and controllers. */
@Injectable()
export class Hooks implements OnModuleInit {
  private found?: Map<string, Found[]>;

  constructor(private readonly discovery: DiscoveryService) {}

  /** The search runs at the start, so that a mistake in a module fails the start and not a request. */
  onModuleInit(): void {
    this.found ??= this.discover();
  }

  /**
   * The hook's methods, sorted by `@HookOrder()`, then by class name, then by method name.
   * Do not call this from a constructor, because other providers may not exist yet.
   */
  of<Method extends AnyMethod, Options>({ name }: Hook<Method, Options>): Handler<Method, Options>[] {
    return ((this.found ??= this.discover()).get(name) ?? []) as unknown as Handler<Method, Options>[];
  }

  /** Calls the hook's methods one after another. The first error stops the rest. */
  async run<Values extends unknown[], Options>(
    hook: Hook<(...values: Values) => unknown, Options>,
    ...values: Values
  ): Promise<void> {
    for (const { call } of this.of(hook)) await call(...values);
  }

  private discover(): Map<string, Found[]> {
    const found = new Map<string, Found[]>();
    for (const instance of this.instances()) {
      for (const { hook, method, options } of marksOf(instance)) {
        const methods = instance as Record<string | symbol, AnyMethod>;
        const handler: Found = {
          call: (...values) => methods[method]?.(...values),
          options,
          label: `${instance.constructor.name}.${String(method)}`,
          order: (Reflect.getMetadata(ORDER, instance, method) as number | undefined) ?? 0,
        };
        found.set(hook, [...(found.get(hook) ?? []), handler]);
      }
    }
    for (const [hook, handlers] of found) {
      handlers.sort((a, b) => a.order - b.order || Number(a.label > b.label) - Number(a.label < b.label));
      refuseRepeatedNames(hook, handlers);
    }
    return found;
  }

  private instances(): Set<object> {
    const wrappers = [...this.discovery.getProviders(), ...this.discovery.getControllers()];
    const marked = wrappers.filter(({ instance }) => marksOf(instance).length > 0);
    const scoped = marked.find((wrapper) => !wrapper.isDependencyTreeStatic());
    if (scoped)
      throw new UserError(
        `${String(scoped.name)} has a hook and is request-scoped; move the hook to a provider with the default scope`,
      );
    return new Set(marked.map(({ instance }) => instance as object));
  }
}

function marksOf(target: unknown): Mark[] {
  const isObject = typeof target === 'object' && target !== null;
  return (isObject && (Reflect.getMetadata(MARKS, target) as Mark[] | undefined)) || [];
}

/** The `name` in a hook's options becomes a key in a result, so two methods cannot share a name. */
function refuseRepeatedNames(hook: string, handlers: Found[]): void {
  const labels = new Map<string, string>();
  for (const { options, label } of handlers) {
    const name = (options as { name?: string } | undefined)?.name;
    if (name === undefined) continue;
    if (labels.has(name))
      throw new UserError(`${labels.get(name)} and ${label} both have @${hook}('${name}'); rename one`);
    labels.set(name, label);
  }
}

@Global()
@Module({ imports: [DiscoveryModule], providers: [Hooks], exports: [Hooks] })
export class HooksModule {}
