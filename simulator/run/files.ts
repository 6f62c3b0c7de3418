import { instantiate } from '../catalogue.js';
import { findingsOf } from '../check/findings.js';
import { DataFileError, reading, type DataFile, type StreamReader } from '../description/data-file.js';
import type { Point } from '../description/design.js';
import type { Instance } from '../description/instance.js';
import { bytesOnDisk } from './disk.js';

/** By the survey of its beginning, which the points of a sweep share. */
const surveys = new WeakMap<object, unknown>();

function surveyedWhole(file: DataFile, reader: StreamReader<unknown>): DataFile {
  const { name, location } = file;
  const sample = file.content as object;
  if (!surveys.has(sample))
    surveys.set(sample, reading(file, () => reader.survey(bytesOnDisk(location!), Infinity)).content);
  return { name, location, content: surveys.get(sample) };
}

/** Surveys the rest of each file that the part knows only the beginning of. True if there was one. */
function completeFiles(instance: Instance): boolean {
  const values = instance.values as Record<string, DataFile | undefined>;
  const sampled = Object.entries(instance.kind.properties).filter(
    ([name, { type }]) => type.form === 'file' && values[name]?.sampled,
  );
  for (const [name, { type }] of sampled)
    values[name] = surveyedWhole(values[name]!, (type as { reader: StreamReader<unknown> }).reader);
  return sampled.length > 0;
}

/** The parts of a well-formed point, ready to run. Throws a `DataFileError` if the rest of a long file is wrong. */
export function instantiatePoint(point: Point): { subject: Instance; experiment: Instance } {
  const subject = instantiate(point.subject);
  const experiment = instantiate(point.experiment, subject);
  const grew = experiment.tree().map(completeFiles).includes(true);
  const fault = grew && findingsOf(experiment).find(({ severity }) => severity === 'malformed');
  if (fault) throw new DataFileError(fault.message);
  return { subject, experiment };
}
