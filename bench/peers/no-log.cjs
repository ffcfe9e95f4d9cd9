// The service without its log of changes, to show what recording costs. No setting does this.
const { ChangeRecorder } = require('../../dist/changes/change-recorder.js');

ChangeRecorder.prototype.record = async () => undefined;
