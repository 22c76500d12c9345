import { read } from "../read.js";

read().then((value) => postMessage(value));
