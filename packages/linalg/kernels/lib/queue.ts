// A binary heap of vertices, the largest key first, whose keys can be raised.
import { at, get, set } from "../../../runtime/kernels/lib/memory";
import { take } from "./graph";

/** Pairs (vertex, key), from index 1 on. */
let items: usize = 0;
let places: usize = 0;
let length = 0;

export function openQueue(capacity: i32): void {
  items = take(2 * capacity + 2);
  places = take(capacity);
}

export function clearQueue(): void {
  length = 0;
}

// @inline
export function queueLength(): i32 {
  return length;
}

// @inline
function keyAt(place: i32): i32 {
  return load<i32>(at<i64>(items, place), 4);
}

// @inline
function put(place: i32, v: i32, key: i32): void {
  store<i32>(at<i64>(items, place), v);
  store<i32>(at<i64>(items, place), key, 4);
  set<i32>(places, v, place);
}

// @inline
function move(from: i32, to: i32): void {
  put(to, load<i32>(at<i64>(items, from)), keyAt(from));
}

/** Among equal keys the latest goes first, so that a run of moves stays in one place. */
// @inline
function rise(place: i32, v: i32, key: i32): void {
  for (; place > 1 && keyAt(place >> 1) <= key; place >>= 1) move(place >> 1, place);
  put(place, v, key);
}

// @inline
export function enqueue(v: i32, key: i32): void {
  rise(++length, v, key);
}

// @inline
export function raiseKey(v: i32, amount: i32): void {
  const place = get<i32>(places, v);
  rise(place, v, keyAt(place) + amount);
}

// @inline
export function dequeue(): i32 {
  const first = load<i32>(at<i64>(items, 1));
  const last = length--;
  const key = keyAt(last);
  let place = 1;
  for (let child = 2; child <= length; child = 2 * place) {
    child += (keyAt(child + 1) > keyAt(child)) as i32;
    if (keyAt(child) < key || child === last) break;
    move(child, place);
    place = child;
  }
  move(last, place);
  return first;
}
