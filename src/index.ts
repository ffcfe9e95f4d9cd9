// The entry point of the package. Importing it starts nothing.

export * from './core';
export type { Additions } from './extended-app.module';
export { run } from './run';
