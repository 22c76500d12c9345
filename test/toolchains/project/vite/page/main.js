import { read } from "../read.js";

read().then((value) => document.body.append(Object.assign(document.createElement("output"), { value })));
