// Jest gives each spec file new globals, and so must load Nest, TypeORM and the application again for each.
// This environment keeps one set of globals for all files that a worker runs, so that runtime.js can keep the
// loaded modules too. "How the suite stays quick" in docs/checks.md has the rules.
const { readFileSync } = require('node:fs');
const { constants, createContext } = require('node:vm');
const { ModernFakeTimers } = require('@jest/fake-timers');
const { TestEnvironment } = require('jest-environment-node');
const { ModuleMocker } = require('jest-mock');

/** Mocked modules, declared settings and added migrations would outlive the spec file, and change the files that follow it. */
const NEEDS_OWN_MODULES =
  /\bjest\s*\.(\w*[mM]ock|\w+Modules\w*|enableAutomock|useFakeTimers)\b|@Setting\(|MIGRATIONS\.push/;

class SharedEnvironment extends TestEnvironment {
  isShared = true;

  constructor(config, context) {
    super(config, context);
    // Jest's global object intercepts every use of a global such as `Object`, which slows all code down.
    // An ordinary global object with the same properties does not.
    const global = createContext(constants.DONT_CONTEXTIFY);
    for (const key of Reflect.ownKeys(this.global)) {
      if (key in global && !['ArrayBuffer', 'Uint8Array'].includes(key)) continue;
      Object.defineProperty(global, key, Object.getOwnPropertyDescriptor(this.global, key));
    }
    global.global = global;
    global.Symbol.dispose ??= Symbol.dispose;
    global.Symbol.asyncDispose ??= Symbol.asyncDispose;
    this.context = this.global = global;
    this.moduleMocker = new ModuleMocker(global);
    this.fakeTimersModern = new ModernFakeTimers({ config: config.projectConfig, global });
    this.exit = global.process.exit;
  }

  /** Undoes what one spec file and Jest's own set-up for it have changed. */
  async teardown() {
    const { process: ownProcess } = this.global;
    for (const name of Object.keys(ownProcess.env)) delete ownProcess.env[name];
    Object.assign(ownProcess.env, process.env);
    ownProcess.exit = this.exit;
    delete this.global[Symbol.for('EVENT_HANDLERS')];
  }
}

let shared;

module.exports = function chooseEnvironment(config, context) {
  // Watch mode must see changed files, and coverage is counted for each spec file.
  const { watch, watchAll, collectCoverage } = config.globalConfig;
  if (watch || watchAll || collectCoverage || NEEDS_OWN_MODULES.test(readFileSync(context.testPath, 'utf8')))
    return new TestEnvironment(config, context);
  return (shared ??= new SharedEnvironment(config, context));
};
