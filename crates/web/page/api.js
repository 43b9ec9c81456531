// Requests to the server. Addresses are relative, so they carry the page's token.

/** @import { Outcome, Question, Segment, ShownMap, Start } from './types.js' */

const CANNOT_BE_DONE = 422;

/** The libraries will not have a design; the message says why. */
export class Refusal extends Error {}

/**
 * @param {string} name
 * @param {RequestInit} [request]
 */
async function call(name, request) {
  const response = await fetch(name, request).catch((error) => {
    throw request?.signal?.aborted ? error : new Error('The server does not answer. Is scrooge serve still running?');
  });
  if (response.ok) return response;
  throw new (response.status === CANNOT_BE_DONE ? Refusal : Error)(await response.text());
}

/**
 * @param {string} topic
 * @param {Question} question
 * @param {AbortSignal} [signal] stops the server's work too
 */
function ask(topic, question, signal) {
  const headers = { 'content-type': 'application/json' };
  return call(topic, { method: 'POST', headers, body: JSON.stringify(question), signal });
}

/** @type {() => Promise<Start>} */
export const fetchStart = async () => (await call('start')).json();

/** @type {(question: Question, signal: AbortSignal) => Promise<Outcome>} */
export const fetchOutcome = async (question, signal) => (await ask('outcome', question, signal)).json();

/** @type {(question: Question, signal: AbortSignal) => Promise<ShownMap>} */
export const fetchMap = async (question, signal) => (await ask('map', question, signal)).json();

/** @type {(question: Question, signal: AbortSignal) => Promise<Segment[]>} */
export const fetchWalls = async (question, signal) => (await ask('walls', question, signal)).json();

/** @type {(name: string, question: Question) => Promise<Blob>} */
export const fetchFile = async (name, question) => (await ask(name, question)).blob();
