// @ts-check
// Drives the simulator with the npm package "pjlink", and prints what that client saw as JSON.
// Usage: node pjlink_client.js PORT PASSWORD
'use strict';

const PJLink = require('pjlink');

// The package's default host is a LAN address.
const projector = new PJLink('127.0.0.1', Number(process.argv[2]), process.argv[3]);

/**
 * @param {string} method
 * @param {...unknown} values
 * @returns {Promise<any>}
 */
function call(method, ...values) {
    return new Promise((resolve, reject) => {
        /** @type {(error: unknown, result: unknown) => void} */
        const settle = (error, result) => (error ? reject(error) : resolve(result));
        projector[method](...values, settle);
    });
}

/** @returns {Promise<Record<string, unknown>>} */
async function visit() {
    await call('setInput', '32');
    await call('setMute', {video: true, audio: false});
    /** @type {{code: string}[]} */
    const inputs = await call('getInputs');
    const seen = {
        power: await call('getPowerState'),
        inputs: inputs.map((input) => input.code),
        input: (await call('getInput')).code,
        mute: await call('getMute'),
        lamps: await call('getLamps'),
        filter: (await call('getErrors')).filter,
        name: await call('getName'),
        maker: await call('getManufacturer'),
        class: await call('getClass'),
    };
    await call('powerOff');
    return {...seen, powerAfterOff: await call('getPowerState')};
}

visit()
    .then((seen) => console.log(JSON.stringify(seen)))
    .catch((error) => {
        console.error(String(error));
        process.exitCode = 1;
    })
    .finally(() => projector.disconnect());
