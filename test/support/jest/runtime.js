// In the shared environment, packages and src/ are loaded once for each worker. Files in test/ are loaded anew
// for each spec file, because they register hooks such as `afterAll`.
const { dirname, join, resolve, sep } = require('node:path');
const { default: Runtime } = require('jest-runtime');

const SOURCES = join(__dirname, '../../../src') + sep;
const JEST_ITSELF = /^(@jest\/|jest-|expect$)/;

/** Holds the shared modules. It is never torn down. */
let sharedRuntime;

function isSharedModule(from, name) {
  return name.startsWith('.') ? resolve(dirname(from), name).startsWith(SOURCES) : !JEST_ITSELF.test(name);
}

module.exports = class SharingRuntime extends Runtime {
  constructor(config, environment, ...rest) {
    super(config, environment, ...rest);
    if (environment.isShared) this.shared = sharedRuntime ??= new Runtime(config, environment, ...rest);
  }

  requireModuleOrMock(from, name) {
    return this.shared && isSharedModule(from, name)
      ? this.shared.requireModuleOrMock(from, name)
      : super.requireModuleOrMock(from, name);
  }

  /** Stack traces need the source maps of both runtimes. */
  getSourceMaps() {
    const own = super.getSourceMaps();
    if (!this.shared) return own;
    return {
      get: (file) => own.get(file) ?? this.shared.getSourceMaps().get(file),
      [Symbol.iterator]: () => own.entries(),
    };
  }
};
