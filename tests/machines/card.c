// A Vulkan driver that hands all work to lavapipe, calls itself a discrete card, and has one fault.
//
// CARD_FAULT is a word and up to two numbers. Dispatches are counted from 1 as they are recorded.
//
//   drop A B    dispatches A to B do nothing, but are reported as done
//   dead A      from dispatch A on, neither dispatches nor copies do anything
//   blank A     from dispatch A on, large copies deliver zeros
//   lost A      from dispatch A on, submissions report a lost device
//   freeze A    from dispatch A on, no wait returns; the file "frozen" appears
//   budget A    it reports a budget of A MiB, but grants more
//   compiler    no pipeline can be built
//
// It writes "instance", "device", "submit", "wait" and "allocate BYTES" as lines to the file CARD_LOG.

#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <vulkan/vulkan.h>

static char fault[16];
static long first, last, dispatches;
static _Atomic VkDeviceSize allocated;
// Every allocation so far, because a free does not tell the size.
static struct { _Atomic VkDeviceMemory memory; VkDeviceSize size; } blocks[1 << 16];
static _Atomic unsigned block_count;
static FILE *log_file;
static void *lavapipe;

__attribute__((constructor)) static void start(void) {
    if (getenv("CARD_FAULT")) sscanf(getenv("CARD_FAULT"), "%15s %ld %ld", fault, &first, &last);
    log_file = fopen(getenv("CARD_LOG") ? getenv("CARD_LOG") : "/dev/null", "a");
    setlinebuf(log_file);
    lavapipe = dlopen("libvulkan_lvp.so", RTLD_NOW);
}

static int has(const char *word) { return strcmp(fault, word) == 0; }
static int strikes(const char *word) { return has(word) && dispatches >= first; }

// Defines our version of a function, beside a pointer to lavapipe's.
#define WRAP(result, name, ...) static PFN_vk##name inner_##name; static result name(__VA_ARGS__)

WRAP(VkResult, CreateInstance, const VkInstanceCreateInfo *info, const VkAllocationCallbacks *allocator,
     VkInstance *out) {
    fputs("instance\n", log_file);
    return inner_CreateInstance(info, allocator, out);
}

WRAP(void, GetPhysicalDeviceProperties, VkPhysicalDevice card, VkPhysicalDeviceProperties *out) {
    inner_GetPhysicalDeviceProperties(card, out);
    out->deviceType = VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU;
}

WRAP(void, GetPhysicalDeviceProperties2, VkPhysicalDevice card, VkPhysicalDeviceProperties2 *out) {
    inner_GetPhysicalDeviceProperties2(card, out);
    out->properties.deviceType = VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU;
}

WRAP(VkResult, EnumerateDeviceExtensionProperties, VkPhysicalDevice card, const char *layer,
     uint32_t *count, VkExtensionProperties *out) {
    uint32_t room = *count;
    VkResult result = inner_EnumerateDeviceExtensionProperties(card, layer, count, out);
    if (has("budget") && (!out || *count < room)) {
        if (out) out[*count] = (VkExtensionProperties){VK_EXT_MEMORY_BUDGET_EXTENSION_NAME, 1};
        *count += 1;
    }
    return result;
}

WRAP(VkResult, CreateDevice, VkPhysicalDevice card, const VkDeviceCreateInfo *asked,
     const VkAllocationCallbacks *allocator, VkDevice *out) {
    const char *known[asked->enabledExtensionCount + 1];
    VkDeviceCreateInfo info = *asked;
    info.ppEnabledExtensionNames = known;
    info.enabledExtensionCount = 0;
    for (uint32_t i = 0; i < asked->enabledExtensionCount; i++) {
        const char *name = asked->ppEnabledExtensionNames[i];
        if (strcmp(name, VK_EXT_MEMORY_BUDGET_EXTENSION_NAME)) known[info.enabledExtensionCount++] = name;
    }
    fputs("device\n", log_file);
    return inner_CreateDevice(card, &info, allocator, out);
}

WRAP(void, GetPhysicalDeviceMemoryProperties2, VkPhysicalDevice card,
     VkPhysicalDeviceMemoryProperties2 *out) {
    inner_GetPhysicalDeviceMemoryProperties2(card, out);
    for (VkPhysicalDeviceMemoryBudgetPropertiesEXT *link = out->pNext; link; link = link->pNext) {
        if (has("budget") && link->sType == VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MEMORY_BUDGET_PROPERTIES_EXT) {
            link->heapBudget[0] = (VkDeviceSize)first << 20;
            link->heapUsage[0] = allocated;
        }
    }
}

WRAP(VkResult, AllocateMemory, VkDevice device, const VkMemoryAllocateInfo *info,
     const VkAllocationCallbacks *allocator, VkDeviceMemory *out) {
    allocated += info->allocationSize;
    fprintf(log_file, "allocate %llu\n", (unsigned long long)info->allocationSize);
    VkResult result = inner_AllocateMemory(device, info, allocator, out);
    unsigned index = block_count++;
    if (result != VK_SUCCESS || index >= sizeof blocks / sizeof *blocks) abort();
    blocks[index].size = info->allocationSize;
    blocks[index].memory = *out;
    return result;
}

WRAP(void, FreeMemory, VkDevice device, VkDeviceMemory memory, const VkAllocationCallbacks *allocator) {
    for (unsigned index = 0; memory && index < block_count; index++) {
        if (blocks[index].memory != memory) continue;
        allocated -= blocks[index].size;
        blocks[index].memory = VK_NULL_HANDLE;
    }
    inner_FreeMemory(device, memory, allocator);
}

WRAP(VkResult, CreateComputePipelines, VkDevice device, VkPipelineCache cache, uint32_t count,
     const VkComputePipelineCreateInfo *infos, const VkAllocationCallbacks *allocator, VkPipeline *out) {
    if (!has("compiler")) return inner_CreateComputePipelines(device, cache, count, infos, allocator, out);
    memset(out, 0, count * sizeof *out);
    return VK_ERROR_UNKNOWN;
}

WRAP(void, CmdDispatch, VkCommandBuffer commands, uint32_t x, uint32_t y, uint32_t z) {
    dispatches++;
    fputs("dispatch\n", log_file);
    if (!strikes("dead") && !(strikes("drop") && dispatches <= last)) inner_CmdDispatch(commands, x, y, z);
}

WRAP(void, CmdFillBuffer, VkCommandBuffer commands, VkBuffer to, VkDeviceSize offset,
     VkDeviceSize size, uint32_t word) {
    if (!strikes("dead")) inner_CmdFillBuffer(commands, to, offset, size, word);
}

WRAP(void, CmdCopyBuffer, VkCommandBuffer commands, VkBuffer from, VkBuffer to, uint32_t count,
     const VkBufferCopy *parts) {
    if (strikes("blank") && parts->size > 2000) CmdFillBuffer(commands, to, parts->dstOffset, parts->size, 0);
    else if (!strikes("dead")) inner_CmdCopyBuffer(commands, from, to, count, parts);
}

WRAP(VkResult, QueueSubmit, VkQueue queue, uint32_t count, const VkSubmitInfo *infos, VkFence fence) {
    fputs("submit\n", log_file);
    return strikes("lost") ? VK_ERROR_DEVICE_LOST : inner_QueueSubmit(queue, count, infos, fence);
}

static _Noreturn void freeze(void) {
    fclose(fopen("frozen", "w"));
    for (;;) pause();
}

WRAP(VkResult, WaitSemaphores, VkDevice device, const VkSemaphoreWaitInfo *info, uint64_t nanoseconds) {
    fputs("wait\n", log_file);
    if (strikes("freeze")) freeze();
    return inner_WaitSemaphores(device, info, nanoseconds);
}

WRAP(VkResult, GetSemaphoreCounterValue, VkDevice device, VkSemaphore semaphore, uint64_t *out) {
    *out = 0;
    return strikes("freeze") ? VK_SUCCESS : inner_GetSemaphoreCounterValue(device, semaphore, out);
}

WRAP(VkResult, QueueWaitIdle, VkQueue queue) {
    if (strikes("freeze")) freeze();
    return inner_QueueWaitIdle(queue);
}

static PFN_vkVoidFunction wrapped(const char *name, PFN_vkVoidFunction inner);

WRAP(PFN_vkVoidFunction, GetDeviceProcAddr, VkDevice device, const char *name) {
    return wrapped(name, inner_GetDeviceProcAddr(device, name));
}

static PFN_vkVoidFunction wrapped(const char *name, PFN_vkVoidFunction inner) {
#define OFFER(ours) \
    if (inner && (!strcmp(name, "vk" #ours) || !strcmp(name, "vk" #ours "KHR"))) { \
        inner_##ours = (PFN_vk##ours)inner; \
        return (PFN_vkVoidFunction)ours; \
    }
    OFFER(GetPhysicalDeviceProperties) OFFER(GetPhysicalDeviceProperties2)
    OFFER(EnumerateDeviceExtensionProperties) OFFER(CreateInstance) OFFER(CreateDevice) OFFER(FreeMemory)
    OFFER(GetPhysicalDeviceMemoryProperties2) OFFER(AllocateMemory) OFFER(CreateComputePipelines)
    OFFER(CmdDispatch) OFFER(CmdFillBuffer) OFFER(CmdCopyBuffer) OFFER(QueueSubmit)
    OFFER(WaitSemaphores) OFFER(GetSemaphoreCounterValue) OFFER(QueueWaitIdle) OFFER(GetDeviceProcAddr)
    return inner;
}

PFN_vkVoidFunction vk_icdGetInstanceProcAddr(VkInstance instance, const char *name) {
    PFN_vkGetInstanceProcAddr find = dlsym(lavapipe, "vk_icdGetInstanceProcAddr");
    return wrapped(name, find(instance, name));
}

VkResult vk_icdNegotiateLoaderICDInterfaceVersion(uint32_t *version) {
    VkResult (*negotiate)(uint32_t *) = dlsym(lavapipe, "vk_icdNegotiateLoaderICDInterfaceVersion");
    return negotiate(version);
}
